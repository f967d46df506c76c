"""The exact method on constant data: `sclp_simplex` proposes a sequence of bases, and this package closes it.

The docstring of `sclp_simplex` explains the terms. The files here, in reading order:

search    asks the walk for sequences, and chooses between an exact answer, rounded bounds and the grid
levels    each basis's values and reduced costs, exactly
timing    the lengths of the intervals and the prices at T, exactly
closing   puts the two together as a control and a dual
rounding  bounds in short decimals, for when the exact numbers are too long
"""

"""The exact method on constant data: `sclp_simplex` proposes a sequence of bases, and this package closes it."""

"""Weiss's SCLP-simplex (Mathematical Programming 115, 2008), in inexact arithmetic. It only proposes.

With constant data the cost is (g + (T − t)·d)'x, and an optimum is a sequence of adjacent bases of the rates LP,

    minimise d'x  subject to  Gx + ẏ = a,  Hx + s = b.

The variables are numbered: stocks, then controls, then resource slacks. Each has a *state* that must not go negative,
and the state's rate is constant under one basis. A stock's state is its level. It runs forward from alpha, and moves
while ẏ is basic. The state of a control or slack is its reduced cost. It runs backward from T, and moves while the
variable is not basic. Between two bases, the state of the variable that leaves is zero, and that fixes the times.
"""

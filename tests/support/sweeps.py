"""Problems for sweeps."""

from exactfsclp import Problem, Trapezoid

# Two controls share one unit of stock. It runs out only while the optimism is below (√5 − 1)/2.
GOLDEN = Problem(
    T=2,
    G=[[1, 1]],
    alpha=[1],
    max_rate=[1, 1],
    gamma=[-1, -1],
    c=[Trapezoid(1, 1, 2, 2), Trapezoid(2, 2, 3, 3)],
)

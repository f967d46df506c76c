"""Call sympy's rational simplex: sympy_simplex.py PROGRAM.json, which holds the arguments of `linprog`."""

import json
import sys

from sympy import Matrix, Rational
from sympy.solvers.simplex import InfeasibleLPError, UnboundedLPError, linprog


def main() -> None:
    sys.set_int_max_str_digits(0)
    with open(sys.argv[1]) as file:
        given = json.load(file)
    arguments = {key: Matrix([[*map(Rational, row)] for row in rows]) for key, rows in given.items()}
    try:
        value, x = linprog(**arguments)
        # Version 1.14 can leave its first phase too soon, and call an infeasible point optimal.
        feasible = min(*x, *(arguments["b"] - arguments["A"] * Matrix(x))) >= 0
        answer = {"status": "optimal" if feasible else "infeasible point", "objective": str(value)}
    except InfeasibleLPError:
        answer = {"status": "infeasible"}
    except UnboundedLPError:
        answer = {"status": "unbounded"}
    print(json.dumps(answer))


if __name__ == "__main__":
    main()

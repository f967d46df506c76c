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
        answer = {"status": "optimal", "objective": str(linprog(**arguments)[0])}
    except InfeasibleLPError:
        answer = {"status": "infeasible"}
    except UnboundedLPError:
        answer = {"status": "unbounded"}
    print(json.dumps(answer))


if __name__ == "__main__":
    main()

"""Call IBM's SCLPsolver with its default settings: call_sclpsolver.py ARGUMENTS.json FOLDER.

This runs in SCLPsolver's own interpreter, which may be as old as Python 3.8.
"""

import json
import os
import sys
from importlib import import_module

import numpy as np


def main() -> None:
    with open(sys.argv[1]) as file:
        given = json.load(file)
    sys.path.insert(0, sys.argv[2])
    solver = import_module("SCLP")
    arrays = [np.array(given[key], float) for key in ("G", "H", "F", "a", "b", "c", "d", "alpha", "gamma")]
    arrays[1] = arrays[1].reshape(len(given["b"]), len(given["c"]))
    # It saves its state whenever it fails, by default in its own folder.
    solution, _, _, code = solver.SCLP(*arrays, given["TT"], solver.SCLP_settings(tmp_path=os.getcwd()))
    if code != 0:
        sys.exit(f"result code {code}")
    print(json.dumps({"status": "optimal", "objective": given["offset"] - solution.get_final_solution()[6]}))


if __name__ == "__main__":
    main()

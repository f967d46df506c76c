"""The problems of a run, by name, and the files in which the peers are handed them."""

import json
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path

from flint import fmpq

from exactfsclp import InputError, Problem, read_mps
from exactfsclp._formats.problem_file import read_problem
from exactfsclp._rational import exact_text, to_float
from exactfsclp._reductions.chain import standard_form
from exactfsclp.testing import families, sclpsolver
from exactfsclp.testing._regress.plain_problem import PIECE_DATA, dense_rows

# Each is given a number of buffers. Two of the families can only come within one of it.
FAMILIES: dict[str, Callable[[int], Problem]] = {
    "reentrant": families.reentrant,
    "consecutive": lambda buffers: families.reentrant(buffers, consecutive=True),
    "multiclass": families.multiclass,
    "criss-cross": lambda buffers: families.criss_cross((buffers + 1) // 2),
    "rybko-stolyar": lambda buffers: families.rybko_stolyar(buffers // 2),
    "network-flow": families.network_flow,
}


def generate(name: str) -> Problem:
    """The problem that is named like `reentrant-100`."""
    family, _, size = name.rpartition("-")
    if family not in FAMILIES or not size.isdecimal() or len(size) > 9:
        raise InputError(f"{name}: expected FAMILY-BUFFERS, where FAMILY is one of {', '.join(FAMILIES)}")
    try:
        return FAMILIES[family](int(size))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def problem_files(folder: Path) -> dict[str, Path]:
    """A folder's problem files, smallest first, named like `folder/stem`."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    paths = [
        path for path in folder.iterdir() if path.suffix.lower() in (".json", ".toml") and path.is_file()
    ]
    stems = [path.stem for path in paths]
    return {
        f"{folder.resolve().name}/{path.stem if stems.count(path.stem) == 1 else path.name}": path.absolute()
        for path in sorted(paths, key=lambda path: (path.stat().st_size, path))
    }


def load(name: str, file: Path | None) -> Problem:
    return generate(name) if file is None else read_problem(file)


def write_floats(problem: Problem, path: Path) -> Path:
    """The crisp standard form in doubles: costs are ranked, and holding costs and capacities folded in."""
    form = standard_form(problem)
    document = {
        "G": [*map(_floats, dense_rows(form.G, form.stocks))],
        "H": [*map(_floats, dense_rows(form.H, form.resources))],
        "alpha": _floats(form.alpha),
        "offset": to_float(form.offset),
        "pieces": [
            {"until": to_float(piece.until)} | {key: _floats(getattr(piece, key)) for key in PIECE_DATA}
            for piece in form.pieces
        ],
    }
    return _write(document, path)


def write_sclp_arguments(problem: Problem, path: Path) -> Path:
    arguments = sclpsolver.from_problem(problem)
    lists = {key: value if key == "TT" else value.tolist() for key, value in arguments.items()}
    return _write(lists | {"offset": to_float(standard_form(problem).offset)}, path)


def write_linprog_arguments(mps: Path, path: Path) -> Path:
    """An exported LP as Ax ≤ b, the form to which sympy would bring its equations."""
    program = read_mps(mps)
    A, b = [], []
    for row, lower, upper in zip(program.matrix, program.row_lower, program.row_upper):
        for sign, side in ((1, upper), (-1, lower)):
            if side is not None:
                A.append([exact_text(sign * row.get(j, Fraction(0))) for j in range(len(program.cost))])
                b.append([exact_text(sign * side)])
    return _write({"c": [[*map(exact_text, program.cost)]], "A": A, "b": b}, path)


def _floats(values: Iterable[fmpq]) -> list[float]:
    return [to_float(value) if value else 0 for value in values]


def _write(document: object, path: Path) -> Path:
    path.write_text(json.dumps(document))
    return path

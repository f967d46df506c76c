"""Problems and solutions in the conventions of IBM's SCLPsolver, which is not needed to convert them.

    maximise   ∫ (gamma + (T − t)·c)'u(t) + d'x(t) dt
    such that  ∫₀ᵗ G u(s) ds + F x(t) ≤ alpha + a·t,   H u(t) ≤ b,   u, x ≥ 0

So its u is our x, its c is ours, its gamma is our −(gamma + T·c), and its objective is minus ours.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy
from flint import fmpq

from exactfsclp._arrays import Axis, to_list, to_vector
from exactfsclp._errors import InputError
from exactfsclp._model.arguments import check_problem
from exactfsclp._model.problem import Problem
from exactfsclp._model.result import Result
from exactfsclp._model.solution import Control
from exactfsclp._rational import from_fmpq, quote, to_float, to_fmpqs, to_fraction
from exactfsclp._reductions.chain import standard_form
from exactfsclp._reductions.standard_form import StandardForm
from exactfsclp._sparse import matrix_times
from exactfsclp.testing._regress.plain_problem import dense_rows

__all__ = ["from_problem", "from_result", "to_problem", "to_solution"]


def to_problem(
    G: object,
    H: object,
    F: object,
    a: object,
    b: object,
    c: object,
    d: object,
    alpha: object,
    gamma: object,
    TT: object,
) -> Problem:
    """The problem that `SCLP` solves when called with these arguments. Its optimum is minus SCLPsolver's."""
    if not _is_empty(F) or not _is_empty(d):
        raise InputError(
            f"{'d' if _is_empty(F) else 'F'}: must be empty: "
            "states other than the buffers' own levels (the term F·x, priced by d) are not supported"
        )
    horizon = to_fraction(TT, "TT")
    limits = {} if _is_empty(H) and _is_empty(b) else {"H": H, "b": b}
    problem = Problem(T=horizon, G=G, alpha=alpha, a=a).replace(**limits)
    controls = Axis(len(problem.controls), "control (column of G)")
    slopes = to_vector(c, "c", controls)
    costs = [
        -(reward + horizon * slope) for reward, slope in zip(to_vector(gamma, "gamma", controls), slopes)
    ]
    return problem.replace(gamma=costs, c=slopes)


def from_problem(problem: Problem) -> dict[str, Any]:
    """The arguments of `SCLP`, by name, as floats: costs are ranked, and a capacity becomes one more buffer."""
    form = _constant_form(problem)
    [piece] = form.pieces
    return {
        "G": _matrix(dense_rows(form.G, form.stocks), form.controls),
        "H": _matrix(dense_rows(form.H, form.resources), form.controls),
        "F": numpy.empty((form.stocks, 0)),
        "a": _vector(piece.a),
        "b": _vector(piece.b),
        "c": _vector(piece.c),
        "d": numpy.empty(0),
        "alpha": _vector(form.alpha),
        "gamma": _vector(-cost for cost in piece.cost_at(form.T)),
        "TT": to_float(form.T),
    }


def to_solution(problem: Problem, t: object, u: object, obj: object = None) -> dict[str, Any]:
    """What `audit` takes, from `t`, `u` and `obj` as `get_final_solution` returns them.

    `u` has a column per interval, and a row per control; rows for the resources' slacks may follow.
    """
    form = _constant_form(problem)
    times = to_vector(t, "t")
    rows = to_list(u.tolist() if hasattr(u, "tolist") else u, "u")
    if len(rows) != form.controls:
        Axis(form.controls + form.resources, "control and resource").check_size(len(rows), "u")
    intervals = Axis(len(times) - 1, "interval of t")
    rates = [to_vector(row, f"u, row {j}", intervals) for j, row in enumerate(rows[: form.controls], 1)]
    solution: dict[str, Any] = {"t": times, "x": tuple(zip(*rates))}
    return (
        solution
        if obj is None
        else solution | {"objective": from_fmpq(form.offset) - to_fraction(obj, "obj")}
    )


def from_result(result: Result) -> dict[str, Any]:
    """A result's control as `get_final_solution` gives it: `t`, `tau`, `u` with its slacks, the stocks `x`, `obj`."""
    if not isinstance(result, Result) or result.control is None or result.upper is None:
        raise InputError(f"result: expected a result with a control and its cost, got {quote(result)}")
    form, control = _constant_form(result.problem), result.control
    columns = []
    for rates in map(to_fmpqs, control.x):
        used = matrix_times(form.H, rates, form.resources)
        columns.append(rates + [limit - amount for limit, amount in zip(form.pieces[0].b, used)])
    return {
        "t": _vector(control.t),
        "tau": _vector(end - start for start, end in zip(control.t, control.t[1:])),
        "u": _matrix(columns, form.controls + form.resources).T,
        "x": _matrix(_stocks(form, control), form.stocks).T,
        "obj": to_float(from_fmpq(form.offset) - result.upper),
    }


def _stocks(form: StandardForm, control: Control) -> list[list[fmpq]]:
    """Those of the standard form, at each breakpoint."""
    rows = [form.alpha]
    for (start, end), rates in zip(pairwise(to_fmpqs(control.t)), map(to_fmpqs, control.x)):
        drained = matrix_times(form.G, rates, form.stocks)
        rows.append([y + (end - start) * (a - out) for y, a, out in zip(rows[-1], form.pieces[0].a, drained)])
    return rows


def _constant_form(problem: Problem) -> StandardForm:
    check_problem(problem)
    if len(problem.pieces) > 1:
        raise InputError(
            f"problem: has {len(problem.pieces)} pieces, but SCLPsolver takes only constant data"
        )
    return standard_form(problem)


def _is_empty(value: object) -> bool:
    if hasattr(value, "shape"):
        return 0 in value.shape
    return value is None or (isinstance(value, list | tuple) and all(map(_is_empty, value)))


def _vector(values: Iterable[Any]) -> Any:
    floats = numpy.array([*map(to_float, values)], dtype=float)
    if not numpy.isfinite(floats).all():
        raise InputError("problem: a number is beyond the range of floating point")
    return floats


def _matrix(rows: Sequence[Iterable[Any]], width: int) -> Any:
    return _vector(entry for row in rows for entry in row).reshape(len(rows), width)

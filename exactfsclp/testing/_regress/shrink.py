"""Making a failing problem small: fewer pieces, controls, buffers and resources first, then simpler numbers.

Hypothesis shrinks only what it has drawn, and these problems may come from anywhere. Each try costs a run of the
solver, so the boldest cuts come first.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from exactfsclp._deadline import TimeUp
from exactfsclp.testing._regress.plain_problem import (
    PIECE_DATA,
    Plain,
    assemble,
    pieces_of,
    plain_number,
    size_of,
)

_SIMPLEST = {"T": 1, "G": [[1]], "H": [[1]], "alpha": [1], "a": [0], "b": [1], "gamma": [-1], "c": [0]}
_AXES = ("control", "buffer", "resource")

_Place = tuple[str, int, int]  # a table, a row and a column
_Tables = dict[str, list[list[float]]]


def shrink(plain: Plain, still_fails: Callable[[Plain], bool]) -> None:
    """Try ever simpler problems, until none fails or `still_fails` raises `TimeUp`. The last to fail is the best."""
    tried = {repr(plain)}

    def first_failing(candidates: Iterator[Plain]) -> Plain | None:
        for candidate in candidates:
            if repr(candidate) not in tried and _complexity(candidate) < _complexity(plain):
                tried.add(repr(candidate))
                if still_fails(candidate):
                    return candidate
        return None

    with suppress(TimeUp):
        if first_failing(iter([{"name": plain["name"]} | _SIMPLEST])):
            return
        before = None
        while plain is not before:
            before = plain
            for attempt in (_fewer_pieces, _smaller, _rounder):
                while simpler := first_failing(attempt(plain)):
                    plain = simpler
            for place in _places(_tables(plain)):
                plain = first_failing(_simpler_entry(plain, place)) or plain


def _complexity(plain: Plain) -> tuple[int, int, float]:
    numbers = [abs(number) for table in _tables(plain).values() for row in table for number in row if number]
    return sum(size_of(plain).values()), sum(len(repr(number)) for number in numbers), sum(numbers)


def _fewer_pieces(plain: Plain) -> Iterator[Plain]:
    pieces = pieces_of(plain)
    for piece in pieces:
        yield assemble(plain, [piece | {"until": plain["T"]}])
    for kept in _parts(len(pieces)):
        yield assemble(plain, [pieces[k] for k in kept])


def _smaller(plain: Plain) -> Iterator[Plain]:
    """In a network a control belongs with the buffer that it drains, so the two are cut together as well."""
    sizes = size_of(plain)
    for buffers in _parts(sizes["buffer"]):
        draining = [j for j in range(sizes["control"]) if any(plain["G"][k][j] > 0 for k in buffers)]
        if draining:
            yield _restricted(plain, control=draining, buffer=buffers)
    for axis in _AXES:
        for kept in _parts(sizes[axis]):
            yield _restricted(plain, **{axis: kept})
    if sizes["resource"] > 1:
        merged = [[max(column) for column in zip(*plain["H"])]]
        yield assemble(
            plain | {"H": merged}, [piece | {"b": [max(piece["b"])]} for piece in pieces_of(plain)]
        )


def _parts(count: int) -> Iterator[list[int]]:
    """The first position, the last, and then what is left without a half, a quarter, ... down to one position."""
    if count > 1:
        yield from ([0], [count - 1])
    length = count
    while length > 1:
        length = (length + 1) // 2
        for start in range(0, count, length):
            yield [*range(start), *range(start + length, count)]


def _restricted(plain: Plain, **kept: Sequence[int]) -> Plain:
    """The problem on the kept positions, without the resources that nothing uses any more."""
    sizes = size_of(plain)
    controls, buffers, resources = (kept.get(axis, range(sizes[axis])) for axis in _AXES)
    resources = [i for i in resources if any(plain["H"][i][j] for j in controls)]
    positions = {"a": buffers, "b": resources, "gamma": controls, "c": controls}
    fixed = {
        "G": [[plain["G"][k][j] for j in controls] for k in buffers],
        "H": [[plain["H"][i][j] for j in controls] for i in resources],
        "alpha": [plain["alpha"][k] for k in buffers],
    }
    pieces = [
        piece | {key: [piece[key][position] for position in positions[key]] for key in PIECE_DATA}
        for piece in pieces_of(plain)
    ]
    return assemble(plain | fixed, pieces)


def _rounder(plain: Plain) -> Iterator[Plain]:
    tables = _tables(plain)
    everywhere = _places(tables)
    for digits in (1, 2, 4):
        yield from _changed(plain, everywhere, partial(_rounded, digits=digits))
    for key in tables:
        places = [place for place in everywhere if place[0] == key]
        for change in _SIMPLIFICATIONS:
            yield from _changed(plain, places, change)


def _simpler_entry(plain: Plain, place: _Place) -> Iterator[Plain]:
    for change in _SIMPLIFICATIONS:
        yield from _changed(plain, [place], change)


def _rounded(number: float, digits: int) -> float:
    return plain_number(float(f"{number:.{digits}g}"))


_SIMPLIFICATIONS: tuple[Callable[[float], float], ...] = (
    lambda number: 0,
    lambda number: (number > 0) - (number < 0),
    lambda number: plain_number(round(number, 0)),
    partial(_rounded, digits=1),
    partial(_rounded, digits=2),
)


def _tables(plain: Plain) -> _Tables:
    """A copy of all the numbers."""
    pieces = pieces_of(plain)
    tables = {"until": [[piece["until"] for piece in pieces]], "alpha": [plain["alpha"]]}
    tables |= {key: [piece[key] for piece in pieces] for key in PIECE_DATA} | {
        "G": plain["G"],
        "H": plain["H"],
    }
    return {key: [list(row) for row in table] for key, table in tables.items()}


def _places(tables: _Tables) -> list[_Place]:
    return [
        (key, i, j)
        for key, table in tables.items()
        for i, row in enumerate(table)
        for j, number in enumerate(row)
        if number
    ]


def _changed(plain: Plain, places: list[_Place], change: Callable[[float], float]) -> Iterator[Plain]:
    """The changed problem, unless its pieces no longer follow one another."""
    tables = _tables(plain)
    for key, i, j in places:
        tables[key][i][j] = change(tables[key][i][j])
    [ends] = tables["until"]
    if all(start < end for start, end in zip([0, *ends], ends)):
        pieces = [{"until": end} | {key: tables[key][k] for key in PIECE_DATA} for k, end in enumerate(ends)]
        yield assemble(plain | {"G": tables["G"], "H": tables["H"], "alpha": tables["alpha"][0]}, pieces)

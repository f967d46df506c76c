"""What the network builders share: named tables, data that change with time, and their assembly."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from exactfsclp._arrays import PLAIN_NUMBERS
from exactfsclp._errors import InputError
from exactfsclp._input.costs import to_cost
from exactfsclp._input.fields import is_unlimited, read_name
from exactfsclp._input.keys import match_keys, suggest
from exactfsclp._limits import MAX_DENSE_ENTRIES, MAX_DIMENSION, MAX_PIECES
from exactfsclp._model.problem import Problem
from exactfsclp._rational import ZERO, quote, readable_text, to_fraction
from exactfsclp.fuzzy._trapezoid import Trapezoid

BUFFER_KEYS = ("stock", "inflow", "holding", "capacity")
COST_KEYS = ("gamma", "c")
_MOST_NAMES_LISTED = 12
_NO_COST = Trapezoid.crisp(0)


@dataclass(slots=True)
class StepFunction:
    """`values[k]` holds up to the time `ends[k]`."""

    ends: tuple[Fraction, ...]
    values: tuple[object, ...]

    def before(self, time: Fraction) -> object:
        return self.values[bisect_left(self.ends, time, hi=len(self.ends) - 1)]


@dataclass(slots=True)
class Buffer:
    stock: Fraction
    capacity: Fraction | None
    inflow: StepFunction
    holding: StepFunction


@dataclass(slots=True)
class Activity:
    """A control, with its columns of G and H by the names of their rows."""

    takes: Mapping[str, Fraction]
    uses: Mapping[str, Fraction]
    gamma: StepFunction
    c: StepFunction


def read_named(value: object, where: str, entries: str) -> dict[str, Any]:
    """A mapping, with its keys read as names."""
    if not isinstance(value, Mapping):
        raise InputError(f"{where}: expected a mapping from names to {entries}, got {quote(value)}")
    named = {}
    for key, entry in value.items():
        name = read_name(key, where)
        if name in named:
            raise InputError(f"{where}: the name {quote(name)} is repeated")
        named[name] = entry
    return named


def read_tables(
    value: object, where: str, keys: Sequence[str], *, required: Sequence[str] = ()
) -> dict[str, dict[str, Any]]:
    """At least one table of `keys`, each under its name."""
    named = read_named(value, where, "tables")
    if not named:
        raise InputError(f"{where}: needs at least one entry")
    return {
        name: match_keys(table, keys, f"{where}, {quote(name)}", required=required)
        for name, table in named.items()
    }


def read_reference(value: object, where: str, known: Mapping[str, object], plural: str) -> str:
    """One of the `known` names."""
    name = read_name(value, where)
    if name in known:
        return name
    hint = f"; {suggest(name, list(known), plural)}" if 0 < len(known) <= _MOST_NAMES_LISTED else ""
    raise InputError(f"{where}: {quote(name)} is not among the {plural}{hint}")


def read_step_function(
    value: object, where: str, horizon: Fraction, read: Callable[[object, str], object] = to_fraction
) -> StepFunction:
    """One value for all time, or `{until: value, ...}`."""
    # A fuzzy cost is a mapping too, but its keys are words.
    if type(value) in PLAIN_NUMBERS or not isinstance(value, Mapping) or any(map(_is_word, value)):
        return StepFunction((horizon,), (read(value, where),))
    ends, values = [ZERO], []
    for written, entry in value.items():
        until = to_fraction(written, f"{where}, until")
        place = f"{where}, until {readable_text(until)}"
        if until <= ends[-1]:
            raise InputError(
                f"{place}: must come after {readable_text(ends[-1])}; each key is the time when its value ends"
            )
        ends.append(until)
        values.append(read(entry, place))
    if ends[-1] != horizon:
        raise InputError(
            f"{where}: the last value ends at {readable_text(ends[-1])}, not at T = {readable_text(horizon)}"
        )
    return StepFunction(tuple(ends[1:]), tuple(values))


def _is_word(key: object) -> bool:
    return isinstance(key, str) and key.strip().isalpha()


def read_costs(
    table: Mapping[str, object], keys: Iterable[str], where: str, horizon: Fraction, notation: str | None
) -> list[StepFunction]:
    read = partial(to_cost, notation=notation)
    free = StepFunction((horizon,), (_NO_COST,))
    return [
        read_step_function(table[key], f"{where}, {key}", horizon, read) if key in table else free
        for key in keys
    ]


def read_buffer(table: Mapping[str, object], where: str, horizon: Fraction, notation: str | None) -> Buffer:
    capacity = table.get("capacity")
    return Buffer(
        to_fraction(table.get("stock", 0), f"{where}, stock"),
        None if is_unlimited(capacity) else to_fraction(capacity, f"{where}, capacity"),
        read_step_function(table.get("inflow", 0), f"{where}, inflow", horizon),
        *read_costs(table, ("holding",), where, horizon, notation),
    )


def assemble(
    buffers: Mapping[str, Buffer],
    activities: Mapping[str, Activity],
    resources: Mapping[str, StepFunction],
    **arguments: Any,
) -> Problem:
    """The problem, with a new piece wherever a schedule has a new value. `arguments` go to `Problem`."""
    size = max(len(buffers), len(resources), len(activities))
    if size > MAX_DIMENSION:
        raise InputError(
            f"the network is too large: the limit is {MAX_DIMENSION:,} buffers, controls or resources"
        )
    columns = activities.values()
    schedules = {
        "a": [buffer.inflow for buffer in buffers.values()],
        "holding": [buffer.holding for buffer in buffers.values()],
        "b": list(resources.values()),
        "gamma": [column.gamma for column in columns],
        "c": [column.c for column in columns],
    }
    changes = {key: {end for entry in group for end in entry.ends[:-1]} for key, group in schedules.items()}
    ends = sorted({arguments["T"]}.union(*changes.values()))
    # What never changes is given once, so that all the pieces share it.
    arguments |= {
        key: [entry.values[0] for entry in schedules.pop(key)] for key in changes if not changes[key]
    }
    if len(ends) > (most := min(MAX_PIECES, MAX_DENSE_ENTRIES // size)):
        raise InputError(f"the data change so often that they make more than {most:,} pieces, the limit")
    return Problem(
        G=_by_rows({name: column.takes for name, column in activities.items()}, buffers),
        H=_by_rows({name: column.uses for name, column in activities.items()}, resources),
        alpha=[buffer.stock for buffer in buffers.values()],
        capacity=[buffer.capacity for buffer in buffers.values()],
        pieces=[
            {"until": end} | {key: [entry.before(end) for entry in group] for key, group in schedules.items()}
            for end in ends
        ],
        controls=list(activities),
        buffers=list(buffers),
        resources=list(resources),
        **arguments,
    )


def _by_rows(columns: Mapping[str, Mapping[str, Fraction]], names: Iterable[str]) -> dict[str, object]:
    rows: dict[str, dict[str, Fraction]] = {name: {} for name in names}
    for control, column in columns.items():
        for name, entry in column.items():
            rows[name][control] = entry
    return {**rows}

"""What the network builders share: named tables, data that change with time, and their assembly."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from exactfsclp._arrays import PLAIN_NUMBERS, is_list, is_series, to_list
from exactfsclp._errors import InputError
from exactfsclp._input.costs import to_cost
from exactfsclp._input.fields import is_unlimited, read_node
from exactfsclp._input.fuzzy_limits import to_limit, to_nonnegative_limit
from exactfsclp._input.keys import match_keys, suggest
from exactfsclp._input.records import Columns, has_records, read_records
from exactfsclp._input.vectors import VectorReader
from exactfsclp._limits import MAX_DENSE_ENTRIES, MAX_DIMENSION, MAX_PIECES
from exactfsclp._model.kinds import KIND
from exactfsclp._model.problem import Problem
from exactfsclp._rational import ZERO, quote, readable_text, to_fraction
from exactfsclp.fuzzy._trapezoid import Trapezoid

_FINAL_KEYS = ("final_min", "final_max", "terminal", "backlog")
BUFFER_KEYS = ("stock", "inflow", "holding", "capacity", *_FINAL_KEYS)
CONTROL_KEYS = ("gamma", "c", "min_rate", "max_rate")
# The keys of a problem that a builder takes as they are, by the names of its nodes, arcs or classes.
_FURTHER_KEYS = ("sense", "F", "states", "pieces", *KIND)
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
    stock: Fraction | Trapezoid
    capacity: Fraction | Trapezoid | None
    inflow: StepFunction
    holding: StepFunction
    others: Mapping[str, object]  # those of `_FINAL_KEYS` that are given


@dataclass(slots=True)
class Activity:
    """A control, with its columns of G and H by the names of their rows."""

    takes: Mapping[str, Fraction]
    uses: Mapping[str, Fraction | Trapezoid]
    gamma: StepFunction
    c: StepFunction
    min_rate: StepFunction
    max_rate: StepFunction


def read_named(value: object, where: str, entries: str) -> dict[str, Any]:
    """A mapping, with its keys read as names."""
    if not isinstance(value, Mapping):
        raise InputError(f"{where}: expected a mapping from names to {entries}, got {quote(value)}")
    named = {}
    for key, entry in value.items():
        name = read_node(key, where)
        if name in named:
            raise InputError(f"{where}: the name {quote(name)} is repeated")
        named[name] = entry
    return named


def read_tables(
    value: object, where: str, noun: str, keys: Sequence[str], *, required: Sequence[str] = ()
) -> dict[str, tuple[str, dict[str, Any]]]:
    """At least one table of `keys`, with its place, under its name. In a row, `name` or `noun` gives that."""
    if has_records(value) or is_list(value):
        named = _named_rows(value, where, noun, keys)
    else:
        tables = read_named(value, where, "tables")
        named = {name: (f"{where}, {quote(name)}", table) for name, table in tables.items()}
    if not named:
        raise InputError(f"{where}: needs at least one entry")
    return {
        name: (place, match_keys(table, keys, place, required=required))
        for name, (place, table) in named.items()
    }


def _named_rows(value: object, where: str, noun: str, keys: Sequence[str]) -> dict[str, tuple[str, Any]]:
    named = {}
    for place, row in read_rows(value, where, Columns(("name", noun, *keys), index=noun)):
        if ("name" in row) == (noun in row):
            raise InputError(f"{place}: needs its name, under either 'name' or {noun!r}")
        name = read_node(row.pop("name" if "name" in row else noun), f"{place}, name")
        if name in named:
            raise InputError(f"{place}: the name {quote(name)} is repeated")
        named[name] = f"{place} ({quote(name)})", row
    return named


def read_rows(value: object, where: str, columns: Columns) -> list[tuple[str, dict[str, Any]]]:
    """Tables with their places, from a list, a CSV file or a DataFrame."""
    if has_records(value):
        return read_records(value, where, columns)
    places = (
        (f"{where}, entry {position}", entry) for position, entry in enumerate(to_list(value, where), 1)
    )
    return [(place, match_keys(entry, columns.keys, place)) for place, entry in places]


def read_reference(value: object, where: str, known: Mapping[str, object], plural: str) -> str:
    """One of the `known` names."""
    name = read_node(value, where)
    if name in known:
        return name
    hint = f"; {suggest(name, list(known), plural)}" if known else ""
    raise InputError(f"{where}: {quote(name)} is not among the {plural}{hint}")


def read_step_function(
    value: Any, where: str, horizon: Fraction, read: Callable[[object, str], object]
) -> StepFunction:
    """One value for all time, or `{until: value, ...}`."""
    if is_series(value):
        value = dict(zip(value.index, to_list(value, where)))
    # A fuzzy number is a mapping too, but its keys are words.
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


def read_control(
    table: Mapping[str, object], where: str, horizon: Fraction, notation: str | None
) -> list[StepFunction]:
    """The values of `CONTROL_KEYS`."""
    lowest = table.get("min_rate")
    return [
        *read_costs(table, ("gamma", "c"), where, horizon, notation),
        read_limits(0 if lowest is None else lowest, f"{where}, min_rate", horizon, notation),
        read_step_function(
            table.get("max_rate"), f"{where}, max_rate", horizon, partial(_to_top_rate, notation=notation)
        ),
    ]


def read_limits(value: object, where: str, horizon: Fraction, notation: str | None) -> StepFunction:
    """A limit that is never negative, and may be fuzzy or change with time."""
    return read_step_function(value, where, horizon, partial(to_nonnegative_limit, notation=notation))


def _to_top_rate(value: object, where: str, notation: str | None) -> Fraction | Trapezoid | None:
    return None if is_unlimited(value) else to_nonnegative_limit(value, where, notation)


def read_buffer(table: Mapping[str, object], where: str, horizon: Fraction, notation: str | None) -> Buffer:
    def read_entry(key: str, value: object, place: str) -> object:
        return VectorReader({}, notation).read_entry(KIND[key], value, place)

    capacity = table.get("capacity")
    return Buffer(
        to_limit(table.get("stock", 0), f"{where}, stock", notation),
        None if is_unlimited(capacity) else to_limit(capacity, f"{where}, capacity", notation),
        read_step_function(
            table.get("inflow", 0), f"{where}, inflow", horizon, partial(to_limit, notation=notation)
        ),
        read_costs(table, ("holding",), where, horizon, notation)[0],
        {key: read_entry(key, table[key], f"{where}, {key}") for key in _FINAL_KEYS if key in table},
    )


def assemble(
    buffers: Mapping[str, Buffer],
    activities: Mapping[str, Activity],
    resources: Mapping[str, StepFunction],
    further: Mapping[str, Any],
    **arguments: Any,
) -> Problem:
    """The problem, with a new piece wherever a schedule has a new value.

    `arguments` go to `Problem`, and so do the user's `further` keys, unless the network sets them too.
    """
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
        **{key: [getattr(column, key) for column in columns] for key in CONTROL_KEYS},
    }
    changes = {key: {end for entry in group for end in entry.ends[:-1]} for key, group in schedules.items()}
    ends = sorted({arguments["T"]}.union(*changes.values()))
    # What never changes is given once, so that all the pieces share it.
    arguments |= {
        key: [entry.values[0] for entry in schedules.pop(key)] for key in changes if not changes[key]
    }
    if len(ends) > (most := min(MAX_PIECES, MAX_DENSE_ENTRIES // size)):
        raise InputError(f"the data change so often that they make more than {most:,} pieces, the limit")
    arguments["alpha"] = [buffer.stock for buffer in buffers.values()]
    arguments["capacity"] = [buffer.capacity for buffer in buffers.values()]
    for key in _FINAL_KEYS:
        arguments[key] = [buffer.others.get(key) for buffer in buffers.values()]
    if len(ends) > 1:
        arguments["pieces"] = [
            {"until": end} | {key: [entry.before(end) for entry in group] for key, group in schedules.items()}
            for end in ends
        ]
    for key, value in match_keys(further, _FURTHER_KEYS).items():
        if value is None:
            continue
        if key == "pieces" and key in arguments:
            raise InputError(
                "pieces: the network's own data change with time too; give all changes in one way"
            )
        if key in schedules or any(_is_set(key, entry) for entry in arguments.get(key, ())):
            raise InputError(f"{key}: the network sets this too; give it in one place")
        arguments[key] = value
    return Problem(
        G=_by_rows({name: column.takes for name, column in activities.items()}, buffers),
        H=_by_rows({name: column.uses for name, column in activities.items()}, resources),
        controls=list(activities),
        buffers=list(buffers),
        resources=list(resources),
        **arguments,
    )


def _is_set(key: str, entry: object) -> bool:
    return entry is not None and (entry != KIND[key].default or KIND[key].required)


def _by_rows(columns: Mapping[str, Mapping[str, object]], names: Iterable[str]) -> dict[str, object]:
    rows: dict[str, dict[str, object]] = {name: {} for name in names}
    for control, column in columns.items():
        for name, entry in column.items():
            rows[name][control] = entry
    return {**rows}

"""Dynamic network flow, stated as nodes and arcs."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from exactfsclp._arrays import to_list
from exactfsclp._errors import InputError
from exactfsclp._input.costs import to_notation
from exactfsclp._input.fields import is_unlimited, read_horizon, read_name
from exactfsclp._input.keys import match_keys
from exactfsclp._input.network_parts import (
    BUFFER_KEYS,
    COST_KEYS,
    Activity,
    StepFunction,
    assemble,
    read_buffer,
    read_costs,
    read_reference,
    read_step_function,
    read_tables,
)
from exactfsclp._model.problem import Problem
from exactfsclp._rational import quote, to_amount

_SIGNS = {"from": Fraction(1), "to": Fraction(-1)}
_ARC_KEYS = (*_SIGNS, "capacity", *COST_KEYS, "name")


def flow_network(
    *,
    T: object,
    nodes: Mapping[Any, Mapping[str, object]],
    arcs: Iterable[Mapping[str, object]],
    ranking: object = "yager",
    name: str = "",
    notation: str | None = None,
) -> Problem:
    """A problem with one buffer per node, one control per arc, and one resource per arc of limited capacity.

    `nodes` maps each name to a table with any of `stock`, `inflow` (negative for a demand), `holding` and
    `capacity`. Each of `arcs` is a table with `from`, `to` or both, and any of `capacity` (its largest rate),
    `gamma`, `c` and `name`; a missing end lies outside the network. Inflows, costs and arcs' capacities may
    change with time: write `{until: value, ...}`. The other arguments are those of `Problem`.
    """
    horizon, notation = read_horizon(T), to_notation(notation)
    buffers = {
        node: read_buffer(table, f"nodes, {quote(node)}", horizon, notation)
        for node, table in read_tables(nodes, "nodes", BUFFER_KEYS).items()
    }
    activities: dict[str, Activity] = {}
    limits: dict[str, StepFunction] = {}
    for position, entry in enumerate(to_list(arcs, "arcs"), 1):
        where = f"arcs, entry {position}"
        table = match_keys(entry, _ARC_KEYS, where)
        ends = _read_ends(table, where, buffers)
        arc = _arc_name(table, ends, where)
        if arc in activities:
            raise InputError(f"{where}: there is already an arc {quote(arc)}; give this one another name")
        where += f" ({quote(arc)})"
        if not is_unlimited(table.get("capacity")):
            limits[arc] = read_step_function(table["capacity"], f"{where}, capacity", horizon, to_amount)
        activities[arc] = Activity(
            {node: _SIGNS[key] for key, node in ends.items()},
            {arc: Fraction(1)} if arc in limits else {},
            *read_costs(table, COST_KEYS, where, horizon, notation),
        )
    if not activities:
        raise InputError("arcs: needs at least one entry")
    return assemble(buffers, activities, limits, T=horizon, ranking=ranking, name=name)


def _read_ends(table: Mapping[str, object], where: str, nodes: Mapping[str, object]) -> dict[str, str]:
    ends = {
        key: read_reference(table[key], f"{where}, {key}", nodes, "nodes")
        for key in _SIGNS
        if table.get(key) is not None
    }
    if not ends:
        raise InputError(f"{where}: an arc needs 'from', 'to' or both")
    if ends.get("from") == ends.get("to"):
        raise InputError(f"{where}: leads from {quote(ends['from'])} to itself, so it would move nothing")
    return ends


def _arc_name(table: Mapping[str, object], ends: Mapping[str, str], where: str) -> str:
    if table.get("name") is None:
        return f"{ends.get('from', '')}->{ends.get('to', '')}"
    return read_name(table["name"], f"{where}, name")

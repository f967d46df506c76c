"""Fluid queueing networks, stated as classes, servers and routing."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from exactfsclp._arrays import to_list
from exactfsclp._errors import InputError
from exactfsclp._input.costs import to_notation
from exactfsclp._input.fields import read_horizon, read_name, read_names
from exactfsclp._input.network_parts import (
    BUFFER_KEYS,
    COST_KEYS,
    Activity,
    StepFunction,
    assemble,
    read_buffer,
    read_costs,
    read_named,
    read_reference,
    read_step_function,
    read_tables,
)
from exactfsclp._model.problem import Problem
from exactfsclp._rational import ZERO, quote, readable_text, to_amount

_SERVICE_KEYS = ("server", "service_time")


def queueing_network(
    *,
    T: object,
    servers: Iterable[str | int] | Mapping[Any, object],
    classes: Mapping[Any, Mapping[str, object]],
    routing: Mapping[Any, object] | None = None,
    ranking: object = "yager",
    name: str = "",
    notation: str | None = None,
) -> Problem:
    """A problem with one buffer and one control, its rate of service, per class, and one resource per server.

    `servers` lists their names, or maps each to its number of machines. `classes` maps each name to a table
    with `server` and `service_time`, and any of `stock`, `inflow`, `holding`, `capacity`, `gamma` and `c`.
    `routing` maps a class to the next one, or to `{next: share, ...}`; the rest leaves the network. Inflows,
    costs and numbers of machines may change with time: write `{until: value, ...}`. The other arguments are
    those of `Problem`.
    """
    horizon, notation = read_horizon(T), to_notation(notation)
    machines = _read_servers(servers, horizon)
    tables = read_tables(
        classes, "classes", (*_SERVICE_KEYS, *BUFFER_KEYS, *COST_KEYS), required=_SERVICE_KEYS
    )
    routes = _read_routing({} if routing is None else routing, tables)
    buffers, activities = {}, {}
    for job, table in tables.items():
        where = f"classes, {quote(job)}"
        server = read_reference(table["server"], f"{where}, server", machines, "servers")
        takes = {target: -share for target, share in routes.get(job, {}).items()}
        takes[job] = takes.get(job, ZERO) + 1
        buffers[job] = read_buffer(table, where, horizon, notation)
        activities[f"serve {job}"] = Activity(
            takes,
            {server: to_amount(table["service_time"], f"{where}, service_time")},
            *read_costs(table, COST_KEYS, where, horizon, notation),
        )
    return assemble(buffers, activities, machines, T=horizon, ranking=ranking, name=name)


def _read_servers(servers: object, horizon: Fraction) -> dict[str, StepFunction]:
    if not isinstance(servers, Mapping):
        entries = enumerate(to_list(servers, "servers"), 1)
        names = [read_name(entry, f"servers, entry {position}") for position, entry in entries]
        servers = dict.fromkeys(read_names(names, "servers"), 1)
    return {
        server: read_step_function(count, f"servers, {quote(server)}", horizon, to_amount)
        for server, count in read_named(servers, "servers", "numbers of machines").items()
    }


def _read_routing(routing: object, classes: Mapping[str, object]) -> dict[str, dict[str, Fraction]]:
    routes = {}
    for job, onward in read_named(routing, "routing", "the classes that follow").items():
        where = f"routing, {quote(read_reference(job, 'routing', classes, 'classes'))}"
        if not isinstance(onward, Mapping):
            onward = {} if onward is None else {read_name(onward, where): 1}
        routes[job] = {
            read_reference(target, where, classes, "classes"): to_amount(share, f"{where}, {quote(target)}")
            for target, share in read_named(onward, where, "shares").items()
        }
        total = sum(routes[job].values(), ZERO)
        if total > 1:
            raise InputError(f"{where}: the shares add up to {readable_text(total)}, which is more than 1")
    return routes

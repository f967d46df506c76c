"""The standard families of fluid problems, at any size.

Each generator returns a feasible, bounded `Problem` with constant, crisp data. The same arguments give the same
problem on every machine and in every release. `digits` is the number of significant digits in the data: the
fewer, the more ties.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from flint import fmpq_mat

from exactfsclp._input.flow_network import flow_network
from exactfsclp._input.queueing_network import queueing_network
from exactfsclp._model.problem import Problem
from exactfsclp._rational import ZERO, from_fmpq, to_fmpq
from exactfsclp.testing._arguments import read_whole
from exactfsclp.testing._corpus.draws import Draws

__all__ = ["criss_cross", "multiclass", "network_flow", "reentrant", "rybko_stolyar"]

_LARGEST = 2000
_BUSIEST_LOAD = Fraction(1, 2)
# The cheapest control takes longer to drain the network than the fastest does.
_HORIZON_MARGIN = Fraction(3, 2)

_Routing = Mapping[int, Mapping[int, Fraction]]


def reentrant(
    buffers: int, *, seed: int = 0, servers: int | None = None, consecutive: bool = False, digits: int = 4
) -> Problem:
    """A re-entrant line: all fluid takes the same steps, and returns to servers that it has visited.

    With `consecutive`, each server does one run of steps instead.
    """
    buffers = read_whole(buffers, "buffers", 1, _LARGEST)
    draws = Draws(f"reentrant {buffers}", seed, digits)
    stations = _stations(draws, buffers, servers)
    routing = {step: {step + 1: Fraction(1)} for step in range(buffers - 1)}
    title = f"Re-entrant line, seed {seed}"
    return _queues(title, draws, sorted(stations) if consecutive else stations, routing, range(buffers))


def multiclass(buffers: int, *, seed: int = 0, servers: int | None = None, digits: int = 4) -> Problem:
    """A multiclass queueing network in which each class feeds half of the others, and some fluid leaves."""
    buffers = read_whole(buffers, "buffers", 1, _LARGEST)
    draws = Draws(f"multiclass {buffers}", seed, digits)
    stations = _stations(draws, buffers, servers)
    routing = {}
    for job in range(buffers):
        targets = [other for other in draws.shuffled(buffers) if other != job][: buffers // 2]
        weights = [100 + draws.below(9900) for _ in targets]
        # At most 0.7 stays, so rounding to one digit, which adds at most a third, leaves the sum below 1.
        scale = Fraction(400 + draws.below(300), 1000 * (sum(weights) or 1))
        routing[job] = {target: draws.rounded(scale * weight) for target, weight in zip(targets, weights)}
    return _queues(f"Multiclass network, seed {seed}", draws, stations, routing, range(buffers))


def criss_cross(servers: int = 2, *, seed: int = 0, digits: int = 4) -> Problem:
    """One route through all the servers, crossed at each but the last by a class that is served once."""
    servers = read_whole(servers, "servers", 2, _LARGEST // 2)
    draws = Draws(f"criss-cross {servers}", seed, digits)
    stations = [*range(servers), *range(servers - 1)]
    routing = {step: {step + 1: Fraction(1)} for step in range(servers - 1)}
    entries = [0, *range(servers, len(stations))]
    return _queues(f"Criss-cross network, seed {seed}", draws, stations, routing, entries)


def rybko_stolyar(servers: int = 2, *, seed: int = 0, digits: int = 4) -> Problem:
    """Two routes through the same servers in opposite directions, each slowest at its last step."""
    servers = read_whole(servers, "servers", 2, _LARGEST // 2)
    draws = Draws(f"rybko-stolyar {servers}", seed, digits)
    stations = [*range(servers), *reversed(range(servers))]
    exits = (servers - 1, 2 * servers - 1)
    routing = {step: {step + 1: Fraction(1)} for step in range(2 * servers) if step not in exits}
    return _queues(f"Rybko-Stolyar network, seed {seed}", draws, stations, routing, (0, servers), exits)


def network_flow(nodes: int, *, seed: int = 0, digits: int = 4) -> Problem:
    """Dynamic network flow from a stock at the first node to a demand at the last, at costs that drift."""
    nodes = read_whole(nodes, "nodes", 3, _LARGEST)
    draws = Draws(f"network-flow {nodes}", seed, digits)
    stocks = [draws.number(20, 30), *draws.numbers(nodes - 1, 1, 5)]
    tables = {
        node: {"stock": stock, "holding": holding}
        for node, (stock, holding) in enumerate(zip(stocks, draws.numbers(nodes, Fraction(1, 10), 1)), 1)
    }
    tables[nodes]["inflow"] = -draws.number(1, 2)
    pairs = [(node, node + 1) for node in range(1, nodes)]
    for node in range(2, nodes):
        others = [other for other in range(2, nodes + 1) if other not in (node, node + 1)]
        pairs += [(node, others[draws.below(len(others))])] if others else []
    arcs = [
        {
            "from": tail,
            "to": head,
            "capacity": draws.number(1, 4),
            "gamma": draws.number(1, 4),
            "c": draws.number(1, 5) / 10 * (-1) ** draws.below(2),
        }
        for tail, head in pairs
    ]
    # This dear arc can meet the whole demand by itself, so the problem is feasible.
    arcs.append({"from": 1, "to": nodes, "capacity": 2, "gamma": draws.number(2 * nodes, 3 * nodes)})
    return flow_network(T=10, nodes=tables, arcs=arcs, name=f"Dynamic network flow, seed {seed}")


def _stations(draws: Draws, buffers: int, servers: int | None) -> list[int]:
    """The server of each class. Their numbers of classes differ by at most one."""
    if servers is None:
        servers = min(buffers, max(2, min(buffers // 5, 4 + buffers // 10)))
    servers = read_whole(servers, "servers", 1, buffers)
    return [position % servers for position in draws.shuffled(buffers)]


def _queues(
    title: str,
    draws: Draws,
    stations: Sequence[int],
    routing: _Routing,
    entries: Sequence[int],
    slow: Sequence[int] = (),
) -> Problem:
    """Draw the data for a layout, with arrivals to `entries` that the servers can keep up with."""
    size = len(stations)
    times = draws.numbers(size, Fraction(1, 10), 1)
    for job in slow:
        times[job] = draws.number(1, 2)
    stocks, holding = draws.numbers(size, 1, 10), draws.numbers(size, 1, 10)
    arrivals = dict(zip(entries, draws.numbers(len(entries), 1, 10)))
    inflows = [arrivals.get(job, ZERO) for job in range(size)]

    loads = _work(stations, times, routing, inflows)
    scale = _BUSIEST_LOAD / max(loads)
    backlogs = _work(stations, times, routing, stocks)
    fastest = max(backlog / (1 - scale * load) for backlog, load in zip(backlogs, loads))
    classes = {
        job + 1: {
            "server": f"server {stations[job] + 1}",
            "service_time": times[job],
            "stock": stocks[job],
            "inflow": draws.rounded(scale * inflows[job]),
            "holding": holding[job],
        }
        for job in range(size)
    }
    return queueing_network(
        T=draws.rounded(_HORIZON_MARGIN * fastest),
        servers=[f"server {station + 1}" for station in range(len(loads))],
        classes=classes,
        routing={job + 1: {to + 1: share for to, share in row.items()} for job, row in routing.items()},
        name=title,
    )


def _work(
    stations: Sequence[int], times: Sequence[Fraction], routing: _Routing, amounts: Sequence[Fraction]
) -> list[Fraction]:
    """The time that each server spends on `amounts` of fluid before all of it has left."""
    size = len(stations)
    flows = fmpq_mat(size, size)
    for job in range(size):
        flows[job, job] = 1
        for target, share in routing.get(job, {}).items():
            flows[target, job] = -to_fmpq(share)
    served = flows.solve(fmpq_mat(size, 1, [to_fmpq(amount) for amount in amounts]))
    work = [ZERO] * (max(stations) + 1)
    for job, station in enumerate(stations):
        work[station] += times[job] * from_fmpq(served[job, 0])
    return work

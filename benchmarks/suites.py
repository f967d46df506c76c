"""What is run on each problem."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks import problems, programs
from benchmarks.measure import Bench, Case, Program
from exactfsclp import InputError, Problem, export
from exactfsclp._reductions.chain import standard_form

SMALL_ROWS = 100  # sympy's tableau is dense, and too slow beyond this


@dataclass(frozen=True)
class Peers:
    """Where the outside programs are, and what to call when one of them has to sit a problem out."""

    esolver: Path | None
    soplex: Path | None
    sclpsolver: tuple[Path, Path] | None
    skip: Callable[[str], None]


def startup(bench: Bench) -> None:
    racers = [programs.solve_network(), programs.imports()]
    bench.race(bench.add("startup", "network"), racers, repeats=5 * bench.repeats)


def optimum(bench: Bench, name: str, problem: Problem, file: Path, peers: Peers) -> None:
    rivals: list[Program] = []
    try:
        rivals += programs.highs(problems.write_floats(problem, bench.scratch / "floats.npz"))
    except InputError as error:
        peers.skip(f"HiGHS on {name}: {error}")
    if peers.sclpsolver:
        try:
            arguments = problems.write_sclp_arguments(problem, bench.scratch / "sclp.json")
            rivals.append(programs.sclpsolver(*peers.sclpsolver, arguments))
        except InputError as error:
            peers.skip(f"{programs.SCLPSOLVER} on {name}: {error}")
    _certify(bench, bench.add("optimum", name, buffers=len(problem.buffers)), file, rivals)


def growth(bench: Bench, suite: str, name: str, problem: Problem, file: Path) -> None:
    """A problem that the optimum suite has measured keeps those figures, so that no two tables differ."""
    earlier = [case for case in bench.cases if (case.suite, case.problem) == ("optimum", name)]
    case = bench.add(suite, name, buffers=len(problem.buffers), pieces=len(problem.pieces))
    if earlier:
        case.sizes.update(earlier[0].sizes)
        case.samples.update({key: runs for key, runs in earlier[0].samples.items() if key in programs.OURS})
    else:
        _certify(bench, case, file, [])


def sweeps(bench: Bench, name: str, problem: Problem, file: Path) -> None:
    """The whole horizon, every optimism, and one resource from nothing to twice the most that a piece has."""
    most = max(piece.b[0] for piece in problem.pieces)
    for vary, end in (("T", problem.T), ("optimism", 1), (f"b.{problem.resources[0]}", 2 * most)):
        case = bench.add(
            "sweep", f"{name}, {vary}", buffers=len(problem.buffers), controls=len(problem.controls)
        )
        bench.race(case, [programs.sweep(file, [vary, "--from", "0", "--to", str(end)], bench.time_limit)])


def _certify(bench: Bench, case: Case, file: Path, rivals: Sequence[Program]) -> None:
    bench.race(case, [programs.solve(file, bench.time_limit), *rivals])
    certificate = bench.folder(programs.SOLVE) / programs.CERTIFICATE
    if certificate.exists():
        case.sizes["certificate_bytes"] = certificate.stat().st_size
        if primal := json.loads(certificate.read_bytes(), parse_int=str).get("primal"):
            case.sizes["intervals"] = len(primal["t"]) - 1
        bench.race(case, [programs.verify(certificate)])


def exact_lps(bench: Bench, name: str, problem: Problem, file: Path, peers: Peers, rows: int) -> None:
    """FDP with about `rows` rows, and unless it is small, `bounds` on the same steps. Raises if there is none."""
    form = standard_form(problem)
    steps = round(rows / (form.stocks + form.resources))
    if not steps:
        raise InputError("a single step has more")
    fdp, fap = bench.scratch / "fdp.mps", bench.scratch / "fap.mps"
    written = export(problem, fdp, program="fdp", steps=steps)
    small = written.rows <= SMALL_ROWS
    if not (written.exact and (small or export(problem, fap, program="fap", steps=steps).exact)):
        raise InputError("its numbers are too long for an exact MPS file")
    racers = [programs.lp(fdp)]
    if peers.esolver:
        racers.append(programs.qsopt(programs.QSOPT, peers.esolver, fdp))
    if peers.soplex:
        racers.append(programs.soplex(peers.soplex, fdp))
    if small:
        racers.append(programs.sympy(problems.write_linprog_arguments(fdp, bench.scratch / "linprog.json")))
    else:
        racers.append(programs.bounds(file, steps))
        if peers.esolver:
            racers.append(programs.qsopt(programs.QSOPT_FAP, peers.esolver, fap))
    bench.race(bench.add("lp", name, steps=steps, rows=written.rows), racers)

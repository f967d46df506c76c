"""The audit passes rounding noise, and nothing else."""

import json
from fractions import Fraction as F

import numpy
import pytest

import exactfsclp
from exactfsclp import InputError, Problem
from exactfsclp.testing import audit, corpus

# The best control drains at rate 3 until the buffer is empty at 1/3, and costs -5/6.
DRAIN = Problem(T=1, G=[[1]], alpha=[1], H=[[1]], b=[3], gamma=[-1], c=[1])
BEST = {"t": [0, 1 / 3, 1], "x": [[3], [0]], "objective": -5 / 6}
INFEASIBLE = DRAIN.replace(a=[-2])
UNBOUNDED = Problem(T=1, G=[[-1]], alpha=[1], gamma=[-1])


def in_floats(result):
    control = result.control
    return {
        "t": [*map(float, control.t)],
        "x": numpy.array(control.x, float),
        "objective": float(result.upper),
    }


@pytest.mark.parametrize(
    "noise",
    [
        {},
        {"status": " Optimal"},
        {"t": [1e-17, 0.333333333334, 1 - 1e-12]},
        {"t": [-1e-17, 1 / 3, 1 + 1e-12]},
        {"x": [[3 + 1e-12], [-1e-12]]},
        {"t": [0, 1 / 3, 1 / 3, 1, 1], "x": [[3], [1e30], [0], [-7]]},
        {"t": [0, 1 / 3, 1 / 3 - 1e-15, 1], "x": [[3], [99], [0]]},
        {"t": [0, 0.5, 0.5 + 1e-15, 1], "x": [[0], [-5], [0]], "status": "feasible", "objective": 0},
        {"t": [0, 1 / 3, 1 - 1e-13, 1 - 1e-13], "x": [[3], [0], [1e20]]},
    ],
)
def test_rounding_noise_passes(noise):
    found = audit(DRAIN, BEST | noise)
    assert (found.verdict, found.decided, found.optimum) == ("ok", True, F(-5, 6))
    assert found.violation < 1e-10


@pytest.mark.parametrize(
    ("fault", "kind", "amount", "time"),
    [
        ({"t": [0, "1/2", 1]}, "negative-stock", F(1, 2), F(1, 2)),
        ({"t": [0, 0.333334, 1]}, "negative-stock", F(2, 10**6), F("0.333334")),
        ({"t": [0, 0.25, 1], "x": [[4], [0]]}, "resource", 1, 0),
        ({"t": [0, 1e-12, 1], "x": [[1e12], [0]]}, "resource", 10**12 - 3, 0),
        ({"x": [[3], [-1e-5]]}, "negative-rate", F(1, 10**5), F(repr(1 / 3))),
        ({"t": [0, 1 / 3, 0.75]}, "breakpoint", F(1, 4), F(3, 4)),
        ({"t": [0, 1 / 3, 2]}, "breakpoint", 1, 2),
        ({"t": [0.25, 1 / 3, 1]}, "breakpoint", F(1, 4), F(1, 4)),
        ({"t": [0, 0.3, 0.2, 1], "x": [[3], [0], [0]]}, "breakpoint", F(1, 10), F(1, 5)),
    ],
)
def test_a_violation_is_placed_and_measured(fault, kind, amount, time):
    found = audit(DRAIN, BEST | fault)
    assert (found.verdict, found.violation) == ("infeasible", amount)
    assert (found.worst.kind, found.worst.time) == (kind, time)


def test_cost_and_claim_are_judged_apart():
    slow = {"t": [0, 1], "x": [[1]]}
    found = audit(DRAIN, slow)
    assert (found.verdict, found.objective, found.gap) == ("suboptimal", F(-1, 2), F(1, 3))
    assert len(audit(DRAIN, slow | {"objective": "-5/6"}).findings) == 2
    assert audit(DRAIN, slow | {"status": "feasible"}).verdict == "ok"
    assert audit(DRAIN, slow | {"status": "bounds", "lower": -0.8}).verdict == "wrong-objective"
    assert audit(DRAIN, BEST | {"objective": -0.833334}).verdict == "wrong-objective"


@pytest.mark.parametrize(
    ("problem", "solution", "verdict"),
    [
        (DRAIN, {"status": "infeasible"}, "wrong-status"),
        (DRAIN, {"status": "unbounded"}, "wrong-status"),
        (INFEASIBLE, {"status": "infeasible", "t": [], "x": [], "objective": float("nan")}, "ok"),
        (INFEASIBLE, {"status": "unbounded"}, "wrong-status"),
        (INFEASIBLE, BEST | {"status": "optimal"}, "wrong-status"),
        (INFEASIBLE, BEST, "infeasible"),
        (UNBOUNDED, {"status": "unbounded"}, "ok"),
        (UNBOUNDED, {"status": "infeasible"}, "wrong-status"),
        (UNBOUNDED, {"t": [0, 1], "x": [[5]]}, "wrong-status"),
    ],
)
def test_statuses_are_judged(problem, solution, verdict):
    assert audit(problem, solution).verdict == verdict


def test_the_tolerance_is_the_users():
    assert audit(DRAIN, BEST, tolerance=0).verdict == "suboptimal"
    assert audit(DRAIN, {"t": [0, "1/3", 1], "x": [[3], [0]]}, tolerance=0).verdict == "ok"
    loose = audit(DRAIN, {"t": [0, 0.3334, 1], "x": [[3], [0]]}, tolerance="1e-3")
    assert (loose.verdict, loose.violation) == ("ok", F(2, 10**4))


def test_breakpoints_may_ignore_piece_ends():
    problem = DRAIN.replace(alpha=[9], pieces=[{"until": "1/3"}, {"until": 1, "b": [1]}])
    assert audit(problem, {"t": [0, 1], "x": [[1]], "status": "feasible"}).verdict == "ok"
    assert audit(problem, {"t": [0, 1], "x": [[2]]}).worst.time == F(1, 3)
    late = audit(problem, {"t": [0, 0.3333333333334, 1], "x": [[3], [1]]})
    assert (late.verdict, late.violation) == ("ok", 0)


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_units_change_no_verdict(unit):
    problem = DRAIN.replace(alpha=[unit], b=[3 * F(repr(unit))])
    answers = {1 / 3: "ok", 0.3334: "infeasible", 0.3332: "suboptimal"}
    assert {t: audit(problem, {"t": [0, t, 1], "x": [[3 * unit], [0]]}).verdict for t in answers} == answers


def test_huge_numbers_elsewhere_hide_nothing():
    problem = Problem(
        T=1, G=[[1, 0], [0, 1]], alpha=[1, 1e12], H=[[1, 0], [0, 1]], b=[3, 1e30], gamma=[-1, 1e9], c=[1, 0]
    )
    answers = {1 / 3: "ok", 0.3334: "infeasible", 0.3: "suboptimal"}
    assert {t: audit(problem, {"t": [0, t, 1], "x": [[3, 0], [0, 0]]}).verdict for t in answers} == answers


def test_the_cost_of_holding_a_huge_stock_hides_nothing():
    problem = Problem(T=1, G=[[1]], alpha=[10**9], H=[[1]], b=[3], holding=[1])
    assert audit(problem, {"t": [0, 1], "x": [[0]]}).verdict == "suboptimal"
    assert audit(problem, {"t": [0, 1], "x": [[3]], "objective": 1e9, "lower": 1e9}).verdict == "ok"


def test_a_cost_below_the_optimum_gives_a_small_violation_away():
    problem = Problem(T=1, G=[[1, 1]], alpha=[1e-9], H=[[1, 1]], b=[1], gamma=[-1e9, 0])
    assert audit(problem, {"t": [0, 1], "x": [[5e-9, 0]]}).verdict == "infeasible"


def test_holding_and_capacity_count():
    problem = Problem(T=2, G=[[1]], alpha=[0], a=[1], H=[[1]], b=[1], capacity=[1], holding=[1], gamma=[5])
    found = audit(problem, {"t": [0, 2], "x": [[0]]})
    assert (found.worst.kind, found.violation, found.objective) == ("capacity", 1, 2)


def test_only_what_is_proved_counts():
    bracket = exactfsclp.bounds(DRAIN, steps=2)
    assert bracket.lower < F(-5, 6) < bracket.upper
    found = audit(DRAIN, BEST, reference=bracket)
    assert (found.verdict, found.decided, found.optimum) == ("ok", False, None)
    assert audit(DRAIN, {"t": [0, 1], "x": [[0]]}, reference=bracket).verdict == "suboptimal"
    assert audit(DRAIN, {"status": "unbounded"}, reference=bracket).verdict == "wrong-status"
    with pytest.raises(InputError, match="reference: expected the result of solving this problem"):
        audit(INFEASIBLE, BEST, reference=bracket)


@pytest.mark.parametrize("case", corpus()[:19], ids=lambda case: case.name)
def test_the_exact_answer_passes_as_it_is_and_in_floats(case):
    result = exactfsclp.solve(case.problem)
    assert audit(case.problem, result, reference=result, tolerance=0).verdict == "ok"
    if result.status == "optimal":
        assert audit(case.problem, in_floats(result), reference=result).verdict == "ok"


@pytest.fixture
def run_audit(run_cli, tmp_path):
    exactfsclp.write_problem(DRAIN, tmp_path / "p.toml")

    def run(content, *options):
        (tmp_path / "s.json").write_bytes(content if isinstance(content, bytes) else content.encode())
        return run_cli("audit", tmp_path / "p.toml", tmp_path / "s.json", *options)

    return run


CLEAN = '{"t": [0, 0.5, 1],\n"x": [[3], [0]], "objective": -1.125, "status": "optimal"}\n'


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("{", '{"solver": "Müller",').encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.upper(),
        CLEAN.replace("-", "−"),
        CLEAN.replace("0.5", '"1/2"'),
    ],
)
def test_saved_forms_read_alike(run_audit, saved):
    run = run_audit(saved, "--json")
    shown = [run.json[key] for key in ("verdict", "violation", "objective", "claimed", "optimum")]
    assert (run.status, shown) == (1, ["infeasible", "1/2", "-9/8", "-9/8", "-5/6"])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.5", '"0,5"', "t, entry 2: '0,5' is ambiguous"),
        ("0.5", "0,5", "x: has 2 entries, expected 3"),
        ("-1.125", "-1,125", "a comma in a number is ambiguous"),
        ("objective", "objectve", "did you mean 'objective'"),
        ("objective", "obj", "unknown key 'obj'"),
        ("status", "T", "the key 't' is repeated"),
        ('"optimal"', '"optimum"', "did you mean 'optimal'"),
        ("[0]]", "[0, 1]]", "x, row 2: has 2 entries, expected 1"),
        ("[3]", "[NaN]", "x, row 1, entry 1: 'NaN' is not a finite number"),
        ("0.5", '"1/0"', "divides by zero"),
        ("0.5", "1e999999999", "the limit"),
        ('"x"', '"u"', "the key 'x' is missing"),
        ("0, 0.5, 1", "", "t: has 0 breakpoints"),
    ],
)
def test_a_malformed_solution_is_bad_input(run_audit, old, new, message):
    run = run_audit(CLEAN.replace(old, new))
    assert run.status == 2
    assert "s.json: " in run.err and message in run.err


def test_the_command(run_audit, run_cli, tmp_path):
    assert "buffer 'y1' is negative by 0.5 at t = 0.5" in run_audit(CLEAN).out
    assert "'runtime' is not part of a solution" in run_audit(json.dumps(BEST | {"runtime": 3})).out
    assert run_audit(run_cli("solve", tmp_path / "p.toml", "--json").out, "--tolerance", "0").status == 0
    assert run_audit(json.dumps(BEST), "--time-limit", "0").status == 3
    assert "--tolerance: must not be negative" in run_audit(CLEAN, "--tolerance", "-1").err

"""An answer cannot widen its own tolerance, whatever the units."""

import json
import random
import sys
from fractions import Fraction as F

import pytest

import exactfsclp
from exactfsclp import Problem
from exactfsclp.testing import audit, corpus

PENALTY = Problem(T=1, G=[[0, 0]], H=[[1, 0], [0, 1]], b=[1, 1], alpha=[1], gamma=[-1, 1e15])
CYCLE = Problem(T=1, G=[[1, -1, 1]], H=[[0, 0, 1]], b=[10], alpha=[1], gamma=[0, 0, -1])
LONG = Problem(T=1e9, G=[[1]], H=[[1]], b=[1], alpha=[10], holding=[1])
DEMAND = Problem(T=1, G=[[1, 1e9]], H=[[1, 1]], b=[1], alpha=[0], a=[-1])
DEAR_STOCK = Problem(
    T=1, G=[[1, 0], [0, 1]], alpha=[1, 0], a=[0, 1], H=[[1, 0]], b=[1], gamma=[-1, 0], holding=[0, 2e12]
)
BLURRED = {"t": [0, 1], "x": [[1e18, 1e18, 10]], "status": "feasible"}


@pytest.mark.parametrize(
    ("problem", "answer", "verdict"),
    [
        (PENALTY, {"t": [0, 1], "x": [[0, 1e-300]], "objective": -1}, "suboptimal"),
        (PENALTY, {"t": [0, 1], "x": [[0, -1e-15]], "objective": -1}, "suboptimal"),
        (PENALTY, {"t": [0, 1], "x": [[1, -1e-15]], "objective": -1}, "ok"),
        (PENALTY, {"t": [0, 1], "x": [[1, 1e-15]]}, "undecided"),
        (CYCLE, {"t": [0, 1], "x": [[1e9, 1e9, 10]], "objective": -10}, "infeasible"),
        (CYCLE, {"t": [0, 1], "x": [[1e9, 1e9 + 9, 10]], "objective": -10}, "ok"),
        (CYCLE, BLURRED, "undecided"),
        (CYCLE, BLURRED | {"objective": 5}, "wrong-objective"),
        (LONG, {"t": [0, 10, 20, 1e9], "x": [[0], [1], [0]], "objective": 50}, "suboptimal"),
        (LONG, {"t": [0, 1, 1e9], "x": [[10], [0]]}, "infeasible"),
        (LONG, {"t": [5, 10, 1e9], "x": [[1], [0]]}, "infeasible"),
        (LONG, {"t": [0, 9.999999999999998, 1e9], "x": [[1], [0]], "objective": 50}, "ok"),
        (LONG, {"t": [0, 10, 1e9], "x": [[1], [-1e-9]], "status": "feasible"}, "infeasible"),
        (DEMAND, {"t": [0, 1], "x": [[0, -1e-9]], "status": "optimal"}, "wrong-status"),
        (DEAR_STOCK, {"t": [0, 1], "x": [[0, 1 + 1e-12]]}, "suboptimal"),
    ],
)
def test_large_terms_hide_nothing(problem, answer, verdict):
    found = audit(problem, answer)
    assert (found.verdict, found.decided) == (verdict, verdict != "undecided")


def test_undecided_is_neither_a_pass_nor_a_failure(run_cli, tmp_path):
    problem, answer, junit = tmp_path / "p.json", tmp_path / "s.json", tmp_path / "junit.xml"
    exactfsclp.write_problem(CYCLE, problem)
    answer.write_text(json.dumps(BLURRED))
    run = run_cli("audit", problem, answer)
    assert run.status == 3
    assert "undecided" in run.out and "negative by 9" in run.out and "within the tolerance" not in run.out
    (tmp_path / "solver.py").write_text(f"print({json.dumps(BLURRED)!r})")
    solver = f'"{sys.executable}" "{tmp_path / "solver.py"}" {{problem}}'
    options = ("--problems", problem, "--jobs", "1", "--output", tmp_path / "out", "--junit", junit)
    run = run_cli("regress", "--solver", solver, *options)
    assert run.status == 3
    assert "0 passed, 0 failed, 0 skipped, 1 undecided" in run.out
    assert 'skipped="1"' in junit.read_text()


@pytest.mark.parametrize("seed", range(40))
def test_units_and_cancelling_cycles_never_excuse_a_wrong_answer(seed):
    """Two buffers in a line. Controls 3 and 4 undo each other and are free."""
    draw = random.Random(seed)
    time, money, machine, *units = (F(10) ** draw.randint(-9, 9) for _ in range(9))
    stock, rate = units[:2], units[2:]
    G, H, gamma = [[1, 0, 1, -1], [-1, 1, -1, 1]], [0, 1, 0, 0], [0, -1, 0, 0]
    problem = Problem(
        T=time,
        G=[[entry * unit / per / time for entry, per in zip(row, rate)] for row, unit in zip(G, stock)],
        alpha=[stock[0], 0],
        H=[[entry * machine / per for entry, per in zip(H, rate)], [machine / rate[0], 0, 0, 0]],
        b=[3 * machine, 3 * machine],
        gamma=[price * money / per / time for price, per in zip(gamma, rate)],
        c=[0, money / rate[1] / time**2, 0, 0],
    )
    reference = exactfsclp.solve(problem)

    def verdict(until, speed, cycle, claim=F(-5, 6), number=F):
        rows = [[speed, speed, cycle, cycle], [0, 0, cycle, cycle]]
        answer = {
            "t": [0, number(until * time), number(time)],
            "x": [[number(entry * per) for entry, per in zip(row, rate)] for row in rows],
            "objective": number(claim * money),
        }
        return audit(problem, answer, reference=reference).verdict

    assert verdict(F(1, 3), 3, 0, number=float) == "ok"
    wrong = [
        (F(1001, 3000), 3, F(-5, 6), "infeasible"),
        (F(1, 4), 4, F(-7, 8), "infeasible"),
        (F(1, 2), 2, F(-3, 4), "suboptimal"),
        (F(1, 3), 3, F(-833, 1000), "wrong-objective"),
    ]
    for until, speed, claim, expected in wrong:
        assert verdict(until, speed, 10 ** draw.randint(0, 9), claim) == expected
        assert verdict(until, speed, 10 ** draw.randint(10, 30), claim) in (expected, "undecided")


@pytest.mark.parametrize("case", corpus()[::4], ids=lambda case: case.name)
def test_copies_rounded_to_twelve_digits_pass(case):
    result = exactfsclp.solve(case.problem)
    answer = {"status": result.status}
    if result.status == "optimal":
        answer["t"] = [f"{float(time):.11e}" for time in result.control.t]
        answer["x"] = [[f"{float(rate):.11e}" for rate in row] for row in result.control.x]
        answer["objective"] = f"{float(result.upper):.11e}"
    assert audit(case.problem, answer, reference=result).verdict == "ok"

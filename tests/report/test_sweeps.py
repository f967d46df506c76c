"""Sweeps as text, LaTeX, CSV and figures."""

import csv
import subprocess
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest

from exactfsclp import Algebraic, Formula, InputError, Problem, Regime, exact_cuts, plot, sweep, table
from exactfsclp._report.algebra import Spelling, in_order
from exactfsclp._report.sweep_text import sweep_text
from exactfsclp.examples import load
from tests.support.programs import require
from tests.support.sweeps import GOLDEN


def fractions(*entries):
    return tuple(map(Fraction, entries))


def rational(value):
    return Algebraic(fractions(-value, 1), fractions(value, value))


@pytest.fixture(scope="module")
def pole():
    """The rate is at most 1/p, and each unit gains 1."""
    problem = Problem(T=1, G=[[0]], H=[[1]], alpha=[1], b=[1], gamma=[-1])
    return sweep(problem, "H.r1.x1", 0, 2)


@pytest.fixture(scope="module")
def unwieldy(pole):
    """Not the answer to any problem: 40 regimes with long formulas, one cubic end, and a gap."""
    ends = [Algebraic(fractions(-2, 0, 0, 1), fractions(1, 2)), *map(rational, range(2, 43))]
    formula = Formula(fractions(*(7**k for k in range(150, 156))), fractions(1, 3**200))
    regimes = [Regime(*pair, True, False, "optimal", formula) for pair in pairwise(ends)]
    gap = replace(regimes.pop(3), status="unproved", optimum=None)
    return replace(pole, regimes=tuple(regimes), unproved=(gap,))


@pytest.mark.parametrize(
    ("polynomial", "interval", "text"),
    [
        ((-1, 1, 1), (0, 1), "(-1 + √5)/2"),
        ((-1, 1, 1), (-2, -1), "(-1 - √5)/2"),
        ((-8, 0, 1), (-3, 0), "-2√2"),
        ((-1, 0, 2), (0, 1), "√2/2"),
        ((1, -4, 1), (0, 1), "2 - √3"),
        ((-2, 0, 0, 1), (1, 2), None),
    ],
)
def test_a_quadratic_end_is_a_square_root(polynomial, interval, text):
    assert Spelling("x").number(Algebraic(fractions(*polynomial), fractions(*interval))) == text


@pytest.mark.parametrize(
    ("above", "below", "text"),
    [
        ([0], [1], "0"),
        ([-1], [0, 2], "-1/(2*x)"),
        ([1, -1], [0, 0, 1], "(1 - x)/x^2"),
        (["-1/2", 0, "2/3"], [1], "-1/2 + 2*x^2/3"),
        ([-3], [-2, 1], "3/(2 - x)"),
    ],
)
def test_a_formula_has_the_brackets_that_it_needs(above, below, text):
    assert Spelling("x").formula(Formula(fractions(*above), fractions(*below))) == text


def test_gaps_take_their_places_around_a_proved_point():
    zero, one, two = map(rational, range(3))
    point = Regime(one, one, True, True, "infeasible")
    before, after = Regime(zero, one, True, False, "unproved"), Regime(one, two, False, True, "unproved")
    assert in_order([point], [before, after]) == [before, point, after]


def test_long_formulas_do_not_flood_the_screen(unwieldy):
    text = sweep_text(unwieldy)
    assert len(text.splitlines()) < 50 and max(map(len, text.splitlines())) <= 110
    assert "a ratio of degrees 5 and 1" in text and "Nothing is proved for 4 ≤ p < 5" in text


def test_latex_compiles_and_fits_the_page(pole, unwieldy, tmp_path):
    require("pdflatex")
    body = "".join(map(table, (pole, unwieldy, sweep(GOLDEN, "optimism"), exact_cuts(load("network")))))
    assert r"\frac{-1 + \sqrt{5}}{2}" in body and pole.latex() in body
    preamble = r"\documentclass{article}\usepackage{amsmath}"
    (tmp_path / "t.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}", "utf-8")
    run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "t.tex"], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0
    assert b"Overfull" not in run.stdout


def test_csv_has_a_row_per_regime(pole):
    first, second = csv.DictReader(table(pole, format="csv").splitlines())
    assert (first["status"], first["numerator"]) == ("unbounded", "")
    assert (second["includes_from"], second["numerator"], second["denominator"]) == ("false", "[-1]", "[0 1]")
    with pytest.raises(InputError, match="decimals"):
        table(pole, decimals=3)


def test_jupyter_shows_the_report(pole):
    assert "0 &lt; p ≤ 2  -1/p" in pole._repr_html_()
    assert "The right end" in exact_cuts(load("ramp"))._repr_html_()


def test_a_pole_is_marked_and_does_not_flatten_the_curve(pole):
    pytest.importorskip("matplotlib")
    figure = plot(pole)
    assert {"pole", "unbounded"} <= {text.get_text() for text in figure.axes[0].get_legend().get_texts()}
    assert -10 < figure.axes[0].get_ylim()[0] < -4


def test_the_membership_function_has_the_level_upright():
    pytest.importorskip("matplotlib")
    core, left, *_ = plot(exact_cuts(load("network"))).axes[0].lines
    assert core.get_xydata().tolist() == [[48.9, 1], [5674 / 55, 1]]
    assert left.get_xydata()[0].tolist() == [-23, 0]

"""Figures draw the result's own numbers, at any size, and cannot spoil a run."""

import os
import sys
from fractions import Fraction as F

import matplotlib
import pytest

from exactfsclp import InputError, Problem, bounds, cuts, load, plot, solve
from exactfsclp._report.figure.style import ReportFigure

pytestmark = pytest.mark.filterwarnings("error")
WAREHOUSE = load("warehouse")
RAMP = Problem(T=1, G=[[1]], H=[[1]], b=[1], alpha=[10], gamma=["-1/10"], c=[1])


def panels(figure):
    return {axes.get_title("left").partition(" $")[0]: axes for axes in figure.axes}


def drawn(result, **options):
    figure = plot(result, **options)
    figure.draw_without_rendering()
    return figure


def test_the_panels_hold_the_solution():
    font_size = matplotlib.rcParams["font.size"]
    figure = plot(solve(WAREHOUSE))
    shown = panels(figure)
    assert {(3, 0), (6, 3), (9, 0)} <= {*map(tuple, shown["Stocks"].lines[0].get_xydata())}
    assert {(6, -1.5), (6, 0)} <= {*map(tuple, shown["Capacity duals"].lines[0].get_xydata())}
    assert [text.get_text() for text in shown["Controls"].texts] == ["2", "1", "1"]
    assert list(shown["Fuzzy cost of the control"].lines[0].get_xdata()) == [21.9, 22.8, 22.8, 25.5]
    assert figure.canvas.manager is None
    assert matplotlib.rcParams["font.size"] == font_size


def test_bisection_shows_its_bounds_closing():
    result = solve(load("network"), method="bisect", gap="0.1")
    shown = panels(plot(result))
    assert list(shown["Bounds"].lines[1].get_ydata()) == [float(row.lower) for row in result.iterations]
    assert 10 ** shown["Gap"].lines[0].get_ydata()[0] == pytest.approx(3.225)


def test_cuts_are_drawn_at_their_levels():
    found = cuts(WAREHOUSE, ["1/2"])
    segments = [line.get_xydata().tolist() for line in plot(found).axes[0].lines]
    assert [[float(found.cuts[0].left), 0.5], [float(found.cuts[0].right), 0.5]] in segments


def test_many_crowded_controls_become_a_heat_map_over_log_time():
    unit = [[int(i == j) for j in range(12)] for i in range(12)]
    result = solve(Problem(T=1000, G=unit, H=unit, b=[1] * 12, alpha=[*range(1, 13)], holding=[1] * 12))
    controls = panels(drawn(result))["Controls"]
    assert controls.get_xscale() == "symlog"
    rates = controls.child_axes[0].images[0].get_array()
    emptied = controls.transAxes.inverted().transform(controls.transData.transform((12, 0)))[0]
    assert rates[11].count() / rates.shape[1] == pytest.approx(emptied, abs=0.002)
    assert plot(result, time_axis="linear").axes[0].get_xscale() == "linear"


@pytest.mark.parametrize(
    ("problem", "title"),
    [
        (WAREHOUSE.replace(b=[2, 0]), "Warehouse: infeasible"),
        (WAREHOUSE.replace(alpha=[5]), "Warehouse: infeasible"),
        (RAMP.replace(G=[[0]], H=None, c=[0]), "Unbounded"),
        (RAMP.replace(gamma=["-1e-30"]), "Optimum ≈ −5e-61"),
        (
            RAMP.replace(T="1e400", b=["1e-900"], gamma=[{"corners": ["-3e500", "-2e500", "-1e500"]}]),
            "Optimum ≈ −2",
        ),
    ],
)
def test_odd_results_are_drawn(problem, title):
    assert drawn(solve(problem)).get_suptitle() == title


def test_stopped_runs_say_so():
    assert plot(bounds(WAREHOUSE, steps=9, time_limit=0)).get_suptitle().endswith("(stopped early)")
    assert drawn(cuts(load("network"), [0, 1], time_limit=0)).get_suptitle().endswith("(stopped early)")


def test_a_narrow_fuzzy_cost_keeps_its_shape():
    cost = {"corners": [-1 - F(2, 10**40), -1 - F(1, 10**40), -1]}
    line = panels(plot(solve(RAMP.replace(gamma=[cost], c=[0]))))["Fuzzy cost of the control"].lines[0]
    assert list(line.get_xdata()) == [0, 1, 1, 2]


def test_names_stay_text():
    problem = RAMP.replace(
        name="$\\nonsense$", controls=["$^$ 倉"], buffers=["_hidden"], resources=["\U0010fffd"]
    )
    shown = panels(drawn(solve(problem)))
    assert shown["Stocks"].get_legend().get_texts()[0].get_text() == "_hidden"
    assert shown["Resource duals"].get_legend().get_texts()[0].get_text() == "[U+10FFFD]"


@pytest.mark.parametrize(("name", "start"), [("f.PNG", b"\x89PNG"), ("f.svg", b"<?xml"), ("f.pdf", b"%PDF")])
def test_the_formats(name, start, run_cli, tmp_path):
    assert run_cli("cuts", "warehouse", "--levels", 1, "--plot", tmp_path / name, "--json").json["cuts"]
    assert (tmp_path / name).read_bytes().startswith(start)
    assert os.listdir(tmp_path) == [name]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--plot", "f.jpg"], "--plot: 'f.jpg' must end in .png, .svg or .pdf"),
        (["--plot", "none/f.png"], "no such folder"),
        (["--plot", "f.png", "--certificate", "./f.png"], "already the file of --certificate"),
        (["--table", "t.txt"], "must end in .tex or .csv"),
        (["--table", "stock=t.csv"], "--table: expected solution"),
        (["--table", "iterations=t.csv"], "only 'solve --method bisect'"),
        (["--table", "t.csv", "--decimals", "-1"], "--decimals: expected"),
        (["--decimals", "3"], "only with --table"),
    ],
)
def test_what_cannot_be_saved_is_refused_before_solving(options, message, run_cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("exactfsclp._solve.api.solve", None)
    run = run_cli("solve", "network", *options)
    assert (run.status, os.listdir()) == (2, [])
    assert message in run.err


def test_a_missing_matplotlib_names_the_extra(run_cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    run = run_cli("bounds", "network", "--steps", 1, "--plot", tmp_path / "f.png")
    assert (run.status, run.out) == (2, "")
    assert "exactfsclp[plot]" in run.err
    with pytest.raises(InputError, match="needs matplotlib"):
        plot(solve(RAMP))


@pytest.mark.parametrize(("failure", "status"), [(RuntimeError, 2), (KeyboardInterrupt, 3)])
def test_a_failed_figure_loses_nothing(failure, status, run_cli, tmp_path, monkeypatch):
    def fail(*_arguments):
        raise failure

    monkeypatch.setattr(ReportFigure, "image", fail)
    (tmp_path / "f.png").write_text("old")
    run = run_cli("solve", "ramp", "--plot", tmp_path / "f.png", "--certificate", tmp_path / "c.json")
    assert (run.status, (tmp_path / "f.png").read_text()) == (status, "old")
    assert "optimum" in run.out
    assert "--plot" in run.err
    assert run_cli("verify", tmp_path / "c.json").status == 0

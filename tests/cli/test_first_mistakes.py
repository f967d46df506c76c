"""The mistakes that a newcomer makes get a message that says what to write instead."""

import pytest

from exactfsclp._cli import main

PLANT = 'T = 24\ncontrols = ["make"]\nbuffers = ["store"]\nG = [[-1]]\nalpha = [5]\npieces = "day.csv"\n'
SUPPLY = "T = 6\nnodes = { mine = { stock = 9 }, port = {} }\n"
ARC = 'arcs = [{ from = "mine", to = "port", capacity = 2 }]\n'
CLINIC = 'T = 8\nclasses.triage = { server = "nurse", service_time = 1 }\n'


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(command, problem=PLANT, sheet="until,a.store\n24,1\n"):
        (tmp_path / "p.toml").write_text(problem, encoding="utf-8")
        (tmp_path / "day.csv").write_text(sheet, encoding="utf-8")
        assert main(command.split()) == 2
        return capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("sheet", "advice"),
    [
        ("hour,price\n24,1\n", "it begins 'hour,price'"),
        ("hour,a.store\n24,1\n", "did you mean 'until'?"),
        ("until,Inflow.store\n24,1\n", "did you mean 'a.NAME'?"),
        ("until,a.store\n0,1\n24,1\n", "the time when each piece ends"),
        ("until,a.store\n07:00,1\n24,1\n", "7.5 for 07:30"),
        ("until,a.store\n24,30%\n", "0.3 for 30%"),
        ("until,gamma.make\n24,3 €\n", "leave out the currency"),
        ("until,gamma.make\n24,[1; 2; 4]\n", "the only way for a CSV cell"),
        ("PK\x03\x04\0\0", "save a sheet as CSV"),
    ],
)
def test_in_a_spreadsheet(refusal, sheet, advice):
    assert advice in refusal("solve p.toml", sheet=sheet)


@pytest.mark.parametrize(
    ("problem", "advice"),
    [
        (PLANT.replace("T =", "horizon ="), "did you mean 'T'?"),
        (PLANT.replace("alpha", "stock"), "did you mean 'alpha'?"),
        (SUPPLY + ARC.replace("capacity", "cost"), "did you mean 'gamma'?"),
        (PLANT + "capacity.upper lake = 3\n", "a name with a space needs quotes"),
        (CLINIC + "servers.nurse = { 4.5 = 2, 8 = 1 }\n", 'needs quotes, as in "4.5"'),
    ],
)
def test_in_a_problem_file(refusal, problem, advice):
    assert advice in refusal("solve p.toml", problem)


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("solve day.csv", "A CSV file is not a problem file"),
        ("verify p.toml", "solve --certificate"),
        ("solve p.toml --latex out.tex", "See 'exactfsclp solve --help'"),
        ("sweep p.toml --vary stock.mine --from 0 --to 1", "did you mean 'alpha'?"),
        ("sweep p.toml --vary capacity.mine->port --from 0 --to 1", "'b.mine->port'"),
    ],
)
def test_in_a_command(refusal, command, advice):
    assert advice in refusal(command, SUPPLY + ARC)

import json
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

PROBLEMS = json.loads((Path(__file__).parents[3] / "fixtures/examples/phase_problems.json").read_bytes())


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem["title"])
def test_textbook_problem(problem, capsys):
    call_command("solve", *problem["args"], "--json")
    answer = json.loads(capsys.readouterr().out)
    found = {name: answer["values"][name] for name in problem["values"]}
    assert found == pytest.approx(problem["values"], rel=problem.get("tolerance", 1e-4))
    assert set(problem.get("open", ())) <= set(answer["open"])
    assert bool(answer["impossible"]) == problem.get("impossible", False)
    assert answer["units"].keys() == answer["values"].keys()


def test_units_of_the_answer(capsys):
    call_command("solve", "w=10", "--units", "us", "e=0.5", "Gs=2.7", "D=1", "H=1", "--json")
    units = json.loads(capsys.readouterr().out)["units"]
    assert [units[name] for name in ("w", "e", "gamma", "rho", "M", "V", "H")] == [
        *("%", "", "pcf", "pcf", "lb", "ft3", "ft")
    ]


def test_text_says_how_it_read_what_follows_and_what_is_open(capsys):
    call_command("solve", "M=39.84g", "Ms=28.63g")
    text = " ".join(capsys.readouterr().out.split())
    assert text.startswith("Read as: M = 39.84 g, Ms = 28.63 g")
    assert "water content 39.15 %" in text
    assert "mass of water 0.01121 kg = 11.21 g" in text
    assert "Still open: e, n, S" in text


def test_text_puts_what_is_impossible_first(capsys):
    call_command("solve", "e=0.57", "n=45")
    assert capsys.readouterr().out.splitlines()[1].startswith("IMPOSSIBLE: n = 45 % disagrees with e = 0.57")


def test_an_unknown_name_is_refused():
    with pytest.raises(CommandError, match="The names are w, e, n"):
        call_command("solve", "x=1")

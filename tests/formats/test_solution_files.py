"""Random solution files read back exactly in every saved form, and damaged ones are read or refused."""

import json
import random
import re
from fractions import Fraction

from exactfsclp import Control, InputError, Problem
from exactfsclp._formats.solution_file import Claim, read_claim
from tests.support.saved_forms import SAVED_FORMS

PROBLEM = Problem(T=1, G=[[1, 1]], alpha=[1])


def random_solution(rng):
    """The text, with floats as they print and fractions as strings, and what it claims."""

    def number():
        decimal = rng.uniform(-1, 1) * 10.0 ** rng.randint(-300, 300)
        return rng.choice([decimal, rng.randint(-9, 9), f"{rng.randint(-(10**30), 10**30)}/7"])

    def exact(values):
        return [Fraction(str(value)) for value in values]

    t = [number() for _ in range(rng.randint(2, 4))]
    x, objective = [[number(), number()] for _ in t[1:]], number()
    table = {"status": "optimal", "objective": objective, "t": t, "x": x}
    claim = Claim("optimal", Control(exact(t), [*map(exact, x)]), *exact([objective]))
    return json.dumps(table, indent=rng.choice([None, 1])), claim


def test_round_trips(tmp_path):
    rng = random.Random(0)
    for _ in range(10):
        text, claim = random_solution(rng)
        for form, save in (SAVED_FORMS | {"capitals": lambda text: text.upper().encode()}).items():
            (tmp_path / "s.json").write_bytes(save(text))
            assert read_claim(tmp_path / "s.json", PROBLEM) == claim, form


def test_damaged_text_gives_a_claim_or_an_input_error(tmp_path):
    rng, read, refusals = random.Random(1), 0, []
    scraps = [
        *'[]{}",:−0',
        "",
        "[]",
        "{}",
        "null",
        "true",
        "NaN",
        '"primal"',
        '"t"',
        "1e999999999",
        "9" * 5000,
    ]
    for _ in range(600):
        tokens = re.findall(r'"[^"]*"|[\w.+-]+|\S', random_solution(rng)[0])
        start = rng.randrange(len(tokens))
        tokens[start : start + rng.choice([1, 1, 3, 5])] = [rng.choice(scraps)]
        (tmp_path / "s.json").write_text(" ".join(tokens), encoding="utf-8")
        try:
            read += isinstance(read_claim(tmp_path / "s.json", PROBLEM), Claim)
        except InputError as error:
            refusals.append(str(error))
    assert read > 10 and len(refusals) > 300
    assert all("s.json: " in refusal for refusal in refusals)

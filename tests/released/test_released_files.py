"""Files and seeded problems of release c293ab8 keep their meaning. Never edit this to make it pass.

That release wrote the problems and certificates in `data`, and `data/values.json` holds what it made of them.
"""

import hashlib
import json
from fractions import Fraction
from pathlib import Path

import pytest

from exactfsclp import CertificateError, load, solve, verify, write_certificate, write_problem
from exactfsclp.checker import verify_file
from exactfsclp.testing import families

DATA = Path(__file__).parent / "data"


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


VALUES = read(DATA / "values.json")


def plain(value):
    if isinstance(value, tuple):
        return [plain(entry) for entry in value]
    return plain(value.corners) if hasattr(value, "corners") else str(value)


def fingerprint(problem):
    keys = ("T", "G", "H", "alpha", "capacity", "name", "controls", "buffers", "resources")
    piece_keys = ("start", "until", "a", "b", "gamma", "c", "holding")
    data = (
        *(getattr(problem, key) for key in keys),
        *(getattr(piece, key) for piece in problem.pieces for key in piece_keys),
        problem.ranking.weights,
    )
    return hashlib.sha256(json.dumps(plain(data)).encode()).hexdigest()[:16]


def proved(answer):
    return [answer.status, *(None if bound is None else str(bound) for bound in (answer.lower, answer.upper))]


def layout(certificate):
    """A released checker refuses unknown keys, so here nothing may be added. A dual may leave out ρ = 0."""
    optional = {"rho_start", "rho_end"}
    parts = {key: set(part) - optional for key, part in certificate.items() if isinstance(part, dict)}
    return certificate["format"], certificate["version"], sorted(certificate), parts


def matrices(certificate):
    return [[list(map(Fraction, row)) for row in certificate["problem"].get(key, [])] for key in ("G", "H")]


@pytest.mark.parametrize("suffix", [".toml", ".json"])
@pytest.mark.parametrize("name", VALUES["problems"])
def test_problem_files_load_and_are_written_again(name, suffix, tmp_path):
    problem = load(DATA / f"{name}.problem{suffix}")
    assert fingerprint(problem) == VALUES["problems"][name]
    write_problem(problem, tmp_path / f"again{suffix}")
    assert load(tmp_path / f"again{suffix}") == problem


@pytest.mark.parametrize("name", VALUES["certificates"])
def test_certificates_verify(name):
    path = DATA / f"{name}.certificate.json"
    assert proved(verify_file(path)) == proved(verify(read(path))) == VALUES["certificates"][name]


@pytest.mark.parametrize("name", ["mixed", "sloped"])
def test_a_false_bound_is_rejected_with_its_condition(name):
    certificate = read(DATA / f"{name}.certificate.json")
    certificate["lower"] = certificate["upper"] = str(Fraction(certificate["upper"]) - 1)
    with pytest.raises(CertificateError) as caught:
        verify(certificate)
    assert caught.value.condition in ("lower", "upper")


@pytest.mark.parametrize("name", VALUES["problems"])
def test_released_problems_still_get_version_1(name, tmp_path):
    released = read(DATA / f"{name}.certificate.json")
    result = solve(load(DATA / f"{name}.problem.toml"))
    write_certificate(result, tmp_path / "new.json")
    written = read(tmp_path / "new.json")
    assert proved(result) == proved(verify(written)) == VALUES["certificates"][name]
    assert layout(written) == layout(result.certificate) == layout(released)
    assert matrices(written) == matrices(released)


@pytest.mark.parametrize("name", VALUES["examples"])
def test_bundled_examples_keep_their_optima(name):
    assert proved(solve(load(name))) == VALUES["examples"][name]


@pytest.mark.parametrize(("family", "arguments", "expected"), VALUES["families"])
def test_seeded_families_give_the_same_problems(family, arguments, expected):
    assert fingerprint(getattr(families, family)(**arguments)) == expected

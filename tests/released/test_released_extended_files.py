"""Certificates of version 3, sweep certificates and the further forms of problem file keep their meaning.

Never edit this to make it pass. The first code that promised these formats wrote the certificates in `data/extended`,
and `values.json` there holds what it made of each file.
"""

import hashlib
import json
from fractions import Fraction
from pathlib import Path

import pytest

from exactfsclp import CertificateError, load, solve, verify, write_problem
from exactfsclp.checker import verify_file
from exactfsclp.sweep_checker import SweepCertificateError, verify_sweep, verify_sweep_file

DATA = Path(__file__).parent / "data" / "extended"


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


VALUES = read(DATA / "values.json")


def plain(value):
    if isinstance(value, tuple):
        return [plain(entry) for entry in value]
    return plain(value.corners) if hasattr(value, "corners") else str(value)


def fingerprint(problem):
    keys = "T G H F alpha capacity final_min final_max terminal backlog d sense name controls buffers resources states"
    piece_keys = "start until a b gamma c holding min_rate max_rate"
    data = (
        *(getattr(problem, key) for key in keys.split()),
        *(getattr(piece, key) for piece in problem.pieces for key in piece_keys.split()),
        problem.ranking.weights,
    )
    return hashlib.sha256(json.dumps(plain(data)).encode()).hexdigest()[:16]


def proved(answer):
    return [answer.status, *(None if bound is None else str(bound) for bound in (answer.lower, answer.upper))]


def swept(verdict):
    def claim(regime):
        ends = (
            regime.start["polynomial"],
            regime.includes_start,
            regime.end["polynomial"],
            regime.includes_end,
        )
        return [*ends, regime.status, regime.numerator, regime.denominator]

    return [verdict.parameter, verdict.is_complete, *map(claim, verdict.regimes)]


@pytest.mark.parametrize("suffix", [".toml", ".json"])
@pytest.mark.parametrize("name", VALUES["problems"])
def test_problem_files_load_and_are_written_again(name, suffix, tmp_path):
    problem = load(DATA / name)
    assert [fingerprint(problem), *proved(solve(problem))] == VALUES["problems"][name]
    write_problem(problem, tmp_path / f"again{suffix}")
    assert load(tmp_path / f"again{suffix}") == problem


@pytest.mark.parametrize("name", VALUES["certificates"])
def test_certificates_of_version_3_verify(name):
    certificate = read(DATA / name)
    assert certificate["version"] == 3
    assert proved(verify_file(DATA / name)) == proved(verify(certificate)) == VALUES["certificates"][name]


def test_a_maximum_may_have_no_upper_bound():
    certificate = read(DATA / "impulse.certificate.json") | {"upper": None}
    del certificate["dual"]
    assert proved(verify(certificate)) == ["bounds", certificate["lower"], None]


@pytest.mark.parametrize(("name", "side"), [("further", "lower"), ("further", "upper"), ("named", "lower")])
def test_a_false_bound_is_rejected_with_its_condition(name, side):
    certificate = read(DATA / f"{name}.certificate.json")
    certificate[side] = str(Fraction(certificate[side]) + 1)
    with pytest.raises(CertificateError) as caught:
        verify(certificate)
    assert caught.value.condition == side


@pytest.mark.parametrize("name", VALUES["sweeps"])
def test_sweep_certificates_verify(name):
    path = DATA / name
    assert swept(verify_sweep_file(path)) == swept(verify_sweep(read(path))) == VALUES["sweeps"][name]


@pytest.mark.parametrize(
    ("name", "k", "change", "condition"),
    [
        ("irrational", 0, {"numerator": ["1"]}, "formula"),
        ("statuses", 2, {"includes_from": True}, "finite-rate"),
        ("unproved", 0, {"includes_from": False}, "cover"),
    ],
)
def test_a_false_regime_is_rejected_with_its_condition(name, k, change, condition):
    certificate = read(DATA / f"{name}.sweep.json")
    certificate["regimes"][k] |= change
    with pytest.raises(SweepCertificateError) as caught:
        verify_sweep(certificate)
    assert caught.value.condition == condition

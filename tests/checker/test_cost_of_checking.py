"""A small certificate cannot make the checker's numbers long."""

import pytest
import sympy

from exactfsclp import checker

PRIMES = list(sympy.primerange(2, 20_000))


@pytest.mark.parametrize("key", ["alpha", "a", "capacity"])
def test_unrelated_denominators_are_never_multiplied_together(key, monkeypatch):
    """Over one denominator, each of these stocks would be as long as all of them."""
    longest, first_negative = [0], checker._Clock.first_negative

    def watched(clock, path):
        numbers = [clock.scale, *path.jumps.values(), *path.bends.values()]
        longest.append(max(max(abs(n.numerator), n.denominator).bit_length() for n in numbers))
        return first_negative(clock, path)

    monkeypatch.setattr(checker._Clock, "first_negative", watched)
    problem = {"T": 1, "G": [[0]] * len(PRIMES), "alpha": [0] * len(PRIMES), key: [f"1/{p}" for p in PRIMES]}
    header = {"format": "exactfsclp-certificate", "version": 1, "status": "bounds", "lower": None, "upper": 0}
    assert checker.verify(header | {"problem": problem, "primal": {"t": [0, 1], "x": [[0]]}}).upper == 0
    assert len(longest) > len(PRIMES)
    assert max(longest) < 64

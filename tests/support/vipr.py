"""A checker for the VIPR files that we write."""

import re
from fractions import Fraction as F


def vipr_proves(text):
    """The optimum that a certificate with one derivation proves, or None for infeasibility."""
    words = iter(re.sub(r"^%.*", "", text, flags=re.M).split())

    def after(keyword):
        while next(words) != keyword:
            pass
        return next(words)

    def vector():
        count = next(words)
        return cost if count == "OBJ" else {int(next(words)): F(next(words)) for _ in range(int(count))}

    def constraint():
        return {"L": -1, "E": 0, "G": 1}[[next(words), next(words)][1]], F(next(words)), vector()

    direction = {"min": 1, "max": -1}[after("OBJ")]
    cost = vector()
    count, _ = int(after("CON")), next(words)
    constraints = [constraint() for _ in range(count)]
    value = F(next(words)) if after("RTP") == "range" else None
    if after("SOL") == "1":
        _, x = next(words), vector()
        for sense, side, row in [*constraints, (0, value, cost)]:
            excess = sum(entry * x.get(j, 0) for j, entry in row.items()) - side
            assert excess == 0 or excess * sense > 0
    after("DER")
    sense, bound, claimed = constraint()
    direction = 1 if value is None else direction
    assert (sense, next(words), next(words)) == (direction, "{", "lin")
    left, right = {}, 0
    for k, weight in vector().items():
        sense, side, row = constraints[k]
        assert weight * sense * direction >= 0
        right += weight * side
        left |= {j: left.get(j, 0) + weight * entry for j, entry in row.items()}
    assert {j: entry for j, entry in left.items() if entry} == claimed
    assert right == bound
    assert (bound > 0 and not claimed) if value is None else (bound == value and claimed == cost)
    return value

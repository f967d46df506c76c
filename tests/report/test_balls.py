"""Ball arithmetic, which leaves flint's shared precision alone."""

import operator
import random
import re
from fractions import Fraction as F

from exactfsclp._report.balls import Ball
from tests.support import ROOT


def test_a_ball_holds_the_exact_value_and_stays_narrow():
    rng = random.Random(0)

    def draw():
        top, bottom = (rng.getrandbits(rng.choice([2, 60, 900])) for _ in range(2))
        return F(rng.choice([-1, 1]) * top, bottom + 1)

    for _ in range(200):
        exact = draw()
        ball, size = Ball.around(exact), abs(exact)
        for _ in range(8):
            step, term = rng.choice([operator.add, operator.sub, operator.mul]), draw()
            exact, ball = step(exact, term), step(ball, Ball.around(term))
            size = size * abs(term) if step is operator.mul else size + abs(term)
            unit = F(2) ** ball.exponent
            assert abs(ball.middle * unit - exact) <= ball.radius * unit <= size / 2**240
            assert abs(ball.midpoint() - exact) <= size / 2**239


def test_what_cancels_is_zero_and_what_is_tiny_is_not():
    assert (Ball.around(F(1, 3)) * Ball.around(F(3)) - Ball.around(F(1))).midpoint() == 0
    assert (Ball.around(F(0)) + Ball.around(F(1, 2**5000))).midpoint() == F(1, 2**5000)


def test_nothing_in_the_package_touches_the_precision_that_threads_share():
    setting = re.compile(r"\bctx\.(prec|dps|work|extra|default)|\bflint\.ctx\b|from flint import .*\bctx\b")
    sources = [*(ROOT / "exactfsclp").rglob("*.py")]
    assert sources
    assert [path.name for path in sources if setting.search(path.read_text(encoding="utf-8"))] == []

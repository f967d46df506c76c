"""Random linear programs, and a solve whose answer is checked."""

from flint import fmpq

from exactfsclp.lp._program import Program
from exactfsclp.lp._solve import solve_program
from exactfsclp.lp._witness import check_outcome


def random_program(rng, size=7, spread=0):
    """Small integers make ties and singular bases common; `spread` scatters the magnitudes."""

    def number():
        return fmpq(rng.randint(-3, 3)) * fmpq(10) ** (spread * rng.choice([-1, 0, 0, 0, 1]))

    def bounds(count):
        lows = [rng.choice([None, fmpq(0), fmpq(0), -abs(number()), number()]) for _ in range(count)]
        return lows, [rng.choice([None, (low or 0) + abs(number())]) for low in lows]

    height, width = rng.randint(0, size), rng.randint(0, size + 3)
    columns = [
        [(rng.randrange(height), number()) for _ in range(rng.randint(0, height))] for _ in range(width)
    ]
    return Program(columns, [number() for _ in range(width)], *bounds(width), *bounds(height), number())


def proved(program, **options):
    outcome = solve_program(program, **options)
    check_outcome(program, outcome)
    return outcome

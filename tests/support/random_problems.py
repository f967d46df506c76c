"""Seeded random problems, as the arguments of `Problem`."""

import random

from exactfsclp import Trapezoid


def random_data(seed):
    """Up to 8 buffers and 4 pieces, with small integers so that ties abound. Every control uses a resource."""
    rng = random.Random(seed)
    buffers, controls, resources = rng.randint(1, 8), rng.randint(1, 8), rng.randint(1, 3)

    def costs(low, high):
        return [Trapezoid(*sorted(rng.randint(low, high) for _ in range(4))) for _ in range(controls)]

    owner = [rng.randrange(resources) for _ in range(controls)]
    ends = sorted(rng.sample(range(1, 9), rng.randint(1, 4)))
    return {
        "T": ends[-1],
        "G": [[rng.choice([-1, 0, 0, 0, 1, 1, 2]) for _ in range(controls)] for _ in range(buffers)],
        "H": [[rng.randint(owner[j] == i, 2) for j in range(controls)] for i in range(resources)],
        "alpha": [rng.choice([0, 1, 2, 3, 5, 8]) for _ in range(buffers)],
        "pieces": [
            {
                "until": until,
                "a": [rng.choice([-1, 0, 0, 0, 0, 0, 1, 1, 1, 2]) for _ in range(buffers)],
                "b": [rng.randint(0, 4) for _ in range(resources)],
                "gamma": costs(-9, 3),
                "c": costs(-2, 3),
            }
            for until in ends
        ],
        "ranking": rng.choice(["yager", "possibilistic-mean", "magnitude", "liou-wang:3/4", "adamo:1/2"]),
    }

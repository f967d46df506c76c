"""About how many microseconds each step of the grid finder takes, from counts alone, so that runs repeat exactly."""

from exactfsclp._solve.grid.stage import Stage

LOADING_HIGHS, LOADING_SCIPY = 30_000, 300_000

EXACT_REFUTATION = 10  # times the effort of a closing that floats may reject

_USUAL_INTERIOR_STEPS = 25


def exact_lp(stage: Stage, cells: int, bits: int = 0) -> int:
    """Building and checking it, the simplex method's pivots, and the long numbers that a dense matrix brings.

    Long data bring long numbers too. `bits` is the length of an earlier optimum's denominator, which shows that.
    """
    rows = cells * stage.height
    handling = 4 * cells * (5 * (stage.width + stage.height) + stage.entries)
    pivots = rows * min(rows, 100 * stage.height) // 50
    return max(handling + pivots + cells * stage.entries**2 // (6 * stage.width), rows * bits // 8)


def estimate(stage: Stage, cells: int, steps: int = _USUAL_INTERIOR_STEPS) -> int:
    per_step = stage.height**3 // 15_000 + stage.height**2 // 300 + (stage.width + stage.height) // 5 + 1
    return steps * cells * per_step


def closing(stage: Stage, phases: int) -> int:
    form = stage.form
    return phases * (40 * (2 * form.controls + 2 * form.stocks + form.resources) + 10 * stage.entries)

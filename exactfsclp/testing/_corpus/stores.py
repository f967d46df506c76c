"""Stores, and the hourly prices at which they trade."""

from collections.abc import Iterator
from fractions import Fraction

from exactfsclp._model.problem import Problem
from exactfsclp.testing._corpus.draws import Draws

# The usual price by the hour of the day, with peaks in the morning and the evening.
_DAY = (25, 22, 20, 20, 21, 25, 33, 42, 44, 40, 36, 33, 31, 30, 31, 35, 43, 54, 58, 52, 44, 37, 31, 27)
_HOURS_PER_SPIKE = 200


def market(title: str, draws: Draws, stores: int, hours: int) -> Problem:
    """Each store has its own limits on buying and selling, and several share one connection to buy through.

    Every second store also has an inflow, of at most a fifth of the rate at which it can sell. So it need not
    overflow in a shift that doubles the one and halves the other.
    """
    names = [f"store {number}" for number in range(1, stores + 1)]
    rates = [Fraction(10 * (1 + draws.below(9))) for _ in names]
    capacities = [draws.rounded(rate * (2 + draws.below(7))) for rate in rates]
    controls = [f"{trade} {number}" for number in range(1, stores + 1) for trade in ("buy", "sell")]
    purchases, sales = controls[::2], controls[1::2]
    usage = {control: {control: 1} for control in controls}
    limits = [rate for rate in rates for _ in range(2)]
    if stores > 1:
        usage["connection"] = dict.fromkeys(purchases, 1)
        limits.append(draws.rounded(sum(rates) * Fraction(3, 5)))
    return Problem(
        T=hours,
        G={
            name: {purchase: -draws.rounded(Fraction(70 + draws.below(25), 100)), sale: 1}
            for name, purchase, sale in zip(names, purchases, sales)
        },
        H=usage,
        b=limits,
        alpha=[draws.rounded(capacity / 2) for capacity in capacities],
        capacity=capacities,
        a=[draws.rounded(rate * (index % 2) / 7) for index, rate in enumerate(rates)],
        pieces=[
            {"until": hour, "gamma": [price, -price] * stores}
            for hour, price in enumerate(_prices(draws, hours), 1)
        ],
        buffers=names,
        controls=controls,
        resources=list(usage),
        name=title,
    )


def _prices(draws: Draws, hours: int) -> Iterator[Fraction]:
    """A daily cycle, a drift that lasts for days, noise and rare spikes, in hundredths. A few are negative."""
    drift = 0
    for hour in range(hours):
        drift = drift * 49 // 50 + draws.below(501) - 250
        price = 100 * _DAY[hour % len(_DAY)] + drift + draws.below(601) - 300
        spike = 1 if draws.below(_HOURS_PER_SPIKE) else 4
        yield draws.rounded(Fraction(spike * price, 100))

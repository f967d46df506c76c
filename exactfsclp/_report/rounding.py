"""Decimals with a set number of places, as a column of a table wants them."""

from decimal import Decimal
from fractions import Fraction

from exactfsclp._rational import decimal_text

_TOO_LARGE = 10**15


def scientific_text(value: Fraction, places: int) -> str:
    return format(Decimal(decimal_text(value, places + 1)), f".{places}e") if value else "0"


def fixed_text(value: Fraction, places: int) -> str:
    """The value to `places` decimal places, or with an exponent if it is huge or would pass for 0."""
    top, bottom = abs(value.numerator), value.denominator
    if top >= _TOO_LARGE * bottom or 0 < top * 10**places < bottom:
        return scientific_text(value, places)
    whole, rest = divmod((2 * top * 10**places + bottom) // (2 * bottom), 10**places)
    return f"{'-' * (value < 0)}{whole}" + (f".{rest:0{places}}" if places else "")

"""Check an exactfsclp certificate, version 1 or 2:  python checker.py CERTIFICATE.json

This file stands alone: it shares no code with the solver and needs only the standard library (python-flint
makes it faster). `_primal_cost`, `_dual_value` and `_judge` hold the conditions; the rest reads the input and
does the arithmetic. docs/certificates.md proves that the conditions suffice.

Real certificates hold numbers of 10,000 digits, where reducing a fraction costs far more than using it. So
no entry is reduced alone: a vector is sparse integers over one positive denominator, and has their signs.
"""

import json
import math
import numbers
import operator
import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import cache, reduce
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn

try:
    import flint

    _integer: Any = flint.fmpz
    _gcd: Any = flint.fmpz.gcd
except ImportError:
    _integer, _gcd = int, math.gcd

__all__ = ["CertificateError", "UnreadableCertificateError", "Verdict", "verify", "verify_file"]

_MAX_BYTES, _MAX_DIGITS, _MAX_EXPONENT = 2**31, 10_000_000, 10_000


class CertificateError(ValueError):
    """The certificate is malformed or proves nothing. `condition` names the rule that it breaks."""

    def __init__(self, message: str, condition: str = "malformed") -> None:
        super().__init__(message)
        self.condition = condition


class UnreadableCertificateError(CertificateError):
    """The input is not JSON, or is beyond the limits, so it was not judged."""


@dataclass(frozen=True)
class Verdict:
    """What a certificate proves: its status, and lower <= optimum <= upper where they are not None."""

    status: str
    lower: Fraction | None
    upper: Fraction | None

    def __repr__(self) -> str:
        return f"Verdict(status={self.status!r}, lower={_show(self.lower)}, upper={_show(self.upper)})"


# ---- Arithmetic


@numbers.Rational.register
class _Coprime(NamedTuple):
    """`Fraction` copies a Rational's parts as they are, which spares it a gcd in quadratic time."""

    numerator: int
    denominator: int


class _Vector:
    """Entry i is tops[i] / bottom, with zeros left out and bottom > 0. A scalar has entry 0 alone."""

    def __init__(self, tops: dict[int, Any], bottom: Any = 1) -> None:
        self.tops, self.bottom = tops, _integer(bottom)

    def _scaled(self, factor: Any) -> dict[int, Any]:
        return dict(self.tops) if factor == 1 else {i: top * factor for i, top in self.tops.items()}

    def plus(self, other: "_Vector", scalar: "_Vector") -> "_Vector":
        """self + other * scalar, with at most one multiplication for each entry of either."""
        if not (other.tops and scalar.tops):
            return self
        cancelled = _gcd(other.bottom, scalar.tops[0])  # an interval's length often cancels its rates' bottom
        bottom = other.bottom // cancelled * scalar.bottom
        shared = _gcd(self.bottom, bottom)  # quick when the two share their long factor
        factor = scalar.tops[0] // cancelled * (self.bottom // shared)
        tops, combine = self._scaled(bottom // shared), operator.add if factor > 0 else operator.sub
        for i, top in other._scaled(abs(factor)).items():
            if total := combine(tops.pop(i, 0), top):
                tops[i] = total
        return _Vector(tops, bottom // shared * self.bottom)

    def __add__(self, other: "_Vector") -> "_Vector":
        return self.plus(other, _ONE)

    def __sub__(self, other: "_Vector") -> "_Vector":
        return _ZERO if self is other else self.plus(other, _MINUS_ONE)

    def __mul__(self, scalar: "_Vector") -> "_Vector":
        return _Vector(self._scaled(scalar.tops[0]), self.bottom * scalar.bottom) if scalar.tops else _ZERO

    def reduced(self) -> "_Vector":
        shared = reduce(_gcd, self.tops.values(), self.bottom)
        if shared == 1:
            return self
        return _Vector({i: top // shared for i, top in self.tops.items()}, self.bottom // shared)

    def dot(self, other: "_Vector") -> "_Vector":
        total = sum(top * other.tops[i] for i, top in self.tops.items() if i in other.tops)
        return _Vector({0: total}, self.bottom * other.bottom) if total else _ZERO

    def only(self, indices: frozenset[int]) -> "_Vector":
        return _Vector({i: top for i, top in self.tops.items() if i in indices}, self.bottom)

    def is_positive(self) -> bool:
        return bool(self.tops.get(0, 0) > 0)

    def fraction(self, index: int = 0) -> Fraction:
        entry = self.only(frozenset([index])).reduced()
        parts: Any = _Coprime(int(entry.tops.get(index, 0)), int(entry.bottom))
        return Fraction(parts)


_ZERO, _HALF, _ONE, _MINUS_ONE = _Vector({}), _Vector({0: 1}, 2), _Vector({0: 1}), _Vector({0: -1})


class _Matrix:
    """Sparse integer rows and columns over one denominator."""

    def __init__(self, rows: list[_Vector], width: int) -> None:
        self.bottom = _lcm([row.bottom for row in rows])
        self.rows = [[(j, top * (self.bottom // r.bottom)) for j, top in r.tops.items()] for r in rows]
        self.columns: list[list[tuple[int, Any]]] = [[] for _ in range(width)]
        for i, row in enumerate(self.rows):
            for j, top in row:
                self.columns[j].append((i, top))

    def times(self, vector: _Vector, *, transposed: bool = False) -> _Vector:
        lines = self.rows if transposed else self.columns
        tops: dict[int, Any] = {}
        for j, factor in vector.tops.items():
            for i, top in lines[j]:
                tops[i] = tops[i] + top * factor if i in tops else top * factor
        return _Vector({i: top for i, top in tops.items() if top}, self.bottom * vector.bottom)


def _lcm(bottoms: list[Any]) -> Any:
    common = _integer(1)
    for bottom in bottoms:
        if common % bottom:
            common *= bottom // _gcd(common, bottom)
    return common


def _show(value: Fraction | None) -> str:
    if value is None or max(abs(value.numerator), value.denominator) < 10**18:
        return str(value)
    rounding = Context(prec=8, Emin=MIN_EMIN, Emax=MAX_EMAX)
    size = rounding.power(10, Decimal(math.log10(abs(value.numerator)) - math.log10(value.denominator)))
    return f"about {'-' * (value < 0)}{size.normalize(rounding):g}"


# ---- Reading


class _Literal(str):
    """A JSON number, kept as written so that it is read exactly."""


def _malformed(where: str, expected: str, value: object) -> NoReturn:
    got = f"{len(value)} entries" if isinstance(value, list | tuple) else type(value).__name__
    if isinstance(value, str):
        got = repr(value[:40])
    raise CertificateError(f"{where}: expected {expected}, got {got}")


def _list(value: Any, where: str, *sizes: int) -> Sequence[Any]:
    if not isinstance(value, list | tuple) or (sizes and len(value) not in sizes):
        _malformed(where, f"a list of {' or '.join(map(str, sizes))}" if sizes else "a list", value)
    return value


def _object(value: Any, where: str, required: str, optional: str = "") -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        _malformed(where, "an object", value)
    known = f"{required} {optional}".split()
    for key in value:
        if key not in known:
            _malformed(where, f"only the keys {', '.join(known)}", key)
    for key in required.split():
        if key not in value:
            raise CertificateError(f"{where}: the key {key!r} is missing")
    return value


def _keys(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Mapping) else []


def _digits(text: str) -> Any:
    if _integer is not int or len(text) <= 600:
        return _integer(text)
    half = len(text) // 2  # int() refuses long strings
    return _digits(text[:-half]) * 10**half + _digits(text[-half:])


@cache
def _decimal(text: str) -> tuple[Any, Any]:
    """An unsigned integer or decimal, as a numerator and a denominator."""
    if len(text) > _MAX_DIGITS:
        raise OverflowError(f"has more than {_MAX_DIGITS:,} digits")
    if text.isascii() and text.encode().isdigit():
        return _digits(text), 1
    match = re.fullmatch(r"(?=\.?[0-9])([0-9]*+)\.?([0-9]*+)(?:[eE]([+-]?)([0-9]++))?", text)
    if not match:
        raise ValueError
    whole, places, sign, exponent = match.groups("")
    exponent = exponent.lstrip("0") or "0"
    if len(exponent) > 9 or int(exponent) > _MAX_EXPONENT:
        raise OverflowError(f"has an exponent outside -{_MAX_EXPONENT:,} to {_MAX_EXPONENT:,}")
    shift = int(sign + exponent) - len(places)
    return _digits(whole + places) * _integer(10) ** max(shift, 0), _integer(10) ** max(-shift, 0)


@cache
def _ratio(text: str) -> tuple[Any, Any]:
    above, slash, below = text.partition("/")
    top, bottom = _decimal(above[1:] if above.startswith(("+", "-")) else above)
    if slash:
        divisor, scale = _decimal(below)
        if not divisor:
            raise ValueError
        top, bottom = (top, divisor) if scale == bottom else (top * scale, bottom * divisor)
    return -top if above.startswith("-") else top, bottom


def _number(value: Any, where: str) -> tuple[Any, Any]:
    try:
        if isinstance(value, (str, float, Decimal)):
            return _ratio(str(value))
        if isinstance(value, int | Fraction) and not isinstance(value, bool):
            return _integer(value.numerator), _integer(value.denominator)
    except OverflowError as error:
        raise UnreadableCertificateError(f"{where}: a number {error}, the limit", "limit") from None
    except ValueError:
        pass
    _malformed(where, "a rational number", value)


def _scalar(value: Any, where: str) -> _Vector:
    top, bottom = _number(value, where)
    return _Vector({0: top}, bottom) if top else _ZERO


def _vector(value: Any, where: str, *sizes: int) -> _Vector:
    written = enumerate(_list(value, where, *sizes))
    pairs = {i: _number(v, f"{where}[{i}]") for i, v in written if type(v) is not str or v != "0"}
    common = _lcm([bottom for top, bottom in pairs.values() if top])
    return _Vector({i: top * (common // bottom) for i, (top, bottom) in pairs.items() if top}, common)


def _rank(cost: Any, where: str, weights: _Vector, notation: str | None) -> Fraction:
    """R(cost): the weighted sum of a fuzzy number's corners."""
    if notation and isinstance(cost, list | tuple):
        cost = {"corners": cost} if notation == "corners" else {"core": cost[:2], "spreads": cost[2:]}
    if not isinstance(cost, Mapping):
        corners = [_scalar(cost, where)] * 4
    elif "corners" in cost:
        given = _list(_object(cost, where, "corners")["corners"], f"{where}.corners", 3, 4)
        corners = [_scalar(given[i], f"{where}.corners") for i in (0, 1, -2, -1)]
    else:
        _object(cost, where, "core spreads")
        low, high = (_scalar(v, f"{where}.core") for v in _list(cost["core"], f"{where}.core", 2))
        left, right = (_scalar(v, f"{where}.spreads") for v in _list(cost["spreads"], f"{where}.spreads", 2))
        corners = [low - left, low, high, high + right]
    if any((corners[i] - corners[i + 1]).is_positive() for i in range(3)):
        raise CertificateError(f"{where}: the corners are out of order")
    terms = (corners[i] * _Vector({0: w}, weights.bottom) for i, w in weights.tops.items())
    return sum(terms, _ZERO).fraction()


class _Piece(NamedTuple):
    """The data that hold up to `until`, with the costs already ranked."""

    until: _Vector
    a: _Vector = _ZERO
    b: _Vector = _ZERO
    gamma: _Vector = _ZERO
    c: _Vector = _ZERO
    holding: _Vector = _ZERO


class _Problem(NamedTuple):
    G: _Matrix
    H: _Matrix
    alpha: _Vector
    capacity: _Vector
    capped: frozenset[int]  # the buffers that have a capacity
    pieces: list[_Piece]
    controls: list[str]
    buffers: list[str]
    resources: list[str]


def _labels(problem: Mapping[str, Any], kind: str, letter: str, size: int) -> list[str]:
    usual = [f"{letter}{i + 1}" for i in range(size)]
    names = _list(problem.get(f"{kind}s", usual), f"problem.{kind}s", size)
    if any(type(name) is not str for name in names) or len(set(names)) < size:
        raise CertificateError(f"problem.{kind}s: the names must be distinct strings")
    return [f"{kind} {name[:60]!r}" for name in names]


def _problem(value: Any) -> _Problem:
    piecewise = "a b gamma c holding"
    optional = f"H {piecewise} capacity pieces ranking notation name controls buffers resources"
    raw = _object(value, "problem", "T G alpha", optional)
    if type(raw.get("name", "")) is not str:
        _malformed("problem.name", "a string", raw["name"])
    if raw.get("notation", "corners") not in ("corners", "spreads"):
        _malformed("problem.notation", "'corners' or 'spreads'", raw["notation"])
    ranking = {"weights": ["1/4"] * 4} if raw.get("ranking", "yager") == "yager" else raw["ranking"]
    weights = _vector(_object(ranking, "problem.ranking", "weights")["weights"], "problem.ranking.weights", 4)
    if sum(weights.tops.values()) <= 0:
        raise CertificateError("problem.ranking.weights: the sum must be positive")
    rows = {key: _list(raw.get(key, []), f"problem.{key}") for key in "GH"}
    n, m, width = len(rows["G"]), len(rows["H"]), len(_list([*rows["G"], *rows["H"], []][0], "problem.G[0]"))
    G, H = ([_vector(row, f"problem.{key}[{i}]", width) for i, row in enumerate(rows[key])] for key in "GH")

    def data(table: Mapping[str, Any], where: str) -> Iterator[tuple[str, _Vector]]:
        for key, size in {"a": n, "b": m, "gamma": width, "c": width, "holding": n}.items():
            if key in table:
                place, entries = f"{where}.{key}", _list(table[key], f"{where}.{key}", size)
                if key not in ("a", "b"):
                    entries = [
                        _rank(v, f"{place}[{i}]", weights, raw.get("notation")) for i, v in enumerate(entries)
                    ]
                yield key, _vector(entries, place)

    horizon, inherited = _scalar(raw["T"], "problem.T"), dict(data(raw, "problem"))
    if not horizon.is_positive():
        raise CertificateError("problem.T: the horizon must be positive")
    pieces: list[_Piece] = []
    for k, table in enumerate(_list(raw.get("pieces", [{"until": raw["T"]}]), "problem.pieces")):
        where = f"problem.pieces[{k}]"
        _object(table, where, "until b" if m and "b" not in raw else "until", piecewise)
        until = _scalar(table["until"], f"{where}.until")
        pieces.append(_Piece(until, **inherited | dict(data(table, where))))
    _require_span([_ZERO, *(piece.until for piece in pieces)], horizon, "problem.pieces")
    limits = _list(raw.get("capacity", [None] * n), "problem.capacity", n)
    return _Problem(
        _Matrix(G, width),
        _Matrix(H, width),
        _vector(raw["alpha"], "problem.alpha", n),
        _vector([0 if limit is None else limit for limit in limits], "problem.capacity"),
        frozenset(i for i, limit in enumerate(limits) if limit is not None),
        pieces,
        _labels(raw, "control", "x", width),
        _labels(raw, "buffer", "y", n),
        _labels(raw, "resource", "r", m),
    )


def _require_span(times: list[_Vector], horizon: _Vector, where: str) -> None:
    if not times or times[0].tops or (times[-1] - horizon).tops:
        raise CertificateError(f"{where}: the times must run from 0 to T = {_show(horizon.fraction())}")
    for start, end in pairwise(times):
        if not (end - start).is_positive():
            order = f"{_show(end.fraction())} follows {_show(start.fraction())}"
            raise CertificateError(f"{where}: the times must rise strictly, but {order}")


_Intervals = list[tuple[_Vector, _Vector, _Piece]]


def _intervals(value: Any, where: str, problem: _Problem) -> _Intervals:
    """The start, end and piece of each interval between the breakpoints."""
    times = [_scalar(t, f"{where}[{k}]") for k, t in enumerate(_list(value, where))]
    _require_span(times, problem.pieces[-1].until, where)
    intervals: _Intervals = []
    for piece in problem.pieces:
        while (left := piece.until - times[len(intervals)]).is_positive():
            intervals.append((times[len(intervals)], times[len(intervals) + 1], piece))
        if left.tops:
            raise CertificateError(f"{where}: the piece end {_show(piece.until.fraction())} is missing")
    return intervals


def _ends(dual: Mapping[str, Any], name: str, intervals: _Intervals, size: int) -> Iterator[_Vector]:
    """A dual function at each interval's start and end in turn; the same object while it is unchanged."""
    count = len(intervals)
    if f"{name}_0" in dual:  # version 2
        vector = _vector(dual[f"{name}_0"], f"dual.{name}_0", size)
        slopes = _list(dual[f"{name}_slope"], f"dual.{name}_slope", count)
        for k, (start, end, _) in enumerate(intervals):
            yield vector
            vector = vector.plus(_vector(slopes[k], f"dual.{name}_slope[{k}]", size), end - start)
            yield vector
        return
    keys = f"{name}_start", f"{name}_end"
    tables = [_list(dual[key], f"dual.{key}", count) for key in keys]
    previous, vector = None, _ZERO
    for k in range(count):
        for key, table in zip(keys, tables):
            row = _list(table[k], f"dual.{key}[{k}]", size)
            if set(map(type, row)) - {str} or row != previous:  # only text is compared, because True == 1
                previous, vector = row, _vector(row, f"dual.{key}[{k}]")
            yield vector


# ---- The conditions


def _require(slack: _Vector, condition: str, rule: str, labels: list[str], when: str, time: _Vector) -> None:
    """Fail unless slack >= 0, naming the worst entry."""
    if slack.tops and min(slack.tops.values()) < 0:
        i = min(slack.tops, key=slack.tops.__getitem__)
        place = f"for {labels[i]} {when} t = {_show(time.fraction())}"
        raise CertificateError(f"{rule} fails {place}, by {_show(-slack.fraction(i))}", condition)


def _primal_cost(problem: _Problem, value: Any, key: str) -> _Vector:
    """The ranked cost of the control under `key`, which must be feasible."""
    control = _object(value, key, "t x")
    intervals = _intervals(control["t"], f"{key}.t", problem)
    slug, whose = ("ray-", "in the ray, ") if key == "ray" else ("", "")

    def require_stock(y: _Vector, time: _Vector) -> None:
        room = problem.capacity - y.only(problem.capped)
        _require(y, f"{slug}stock", f"{whose}y >= 0", problem.buffers, "at", time)
        _require(room, f"{slug}capacity", f"{whose}y <= capacity", problem.buffers, "at", time)

    y, cost = problem.alpha, _ZERO
    require_stock(y, _ZERO)
    for k, row in enumerate(_list(control["x"], f"{key}.x", len(intervals))):
        (start, end, piece), x = intervals[k], _vector(row, f"{key}.x[{k}]", len(problem.controls))
        unused = piece.b - problem.H.times(x)
        _require(x, f"{slug}control-sign", f"{whose}x >= 0", problem.controls, "just after", start)
        _require(unused, f"{slug}resource", f"{whose}Hx <= b", problem.resources, "just after", start)
        before, y = y, y.plus(piece.a - problem.G.times(x), end - start).reduced()
        require_stock(y, end)
        ends = piece.c.dot(x) * (start + end) + piece.holding.dot(before) + piece.holding.dot(y)
        cost += (piece.gamma.dot(x) + ends * _HALF) * (end - start)
    return cost


def _dual_value(problem: _Problem, value: Any, version: int = 1) -> _Vector:
    """The value of the dual solution, which must be feasible."""
    keys = (" {0}_start {0}_end" if version == 1 else " {0}_0 {0}_slope").format
    has_rho = any(key in _keys(value) for key in keys("rho").split())
    dual = _object(value, "dual", "t" + keys("pi") + keys("eta") + keys("rho") * has_rho)
    intervals, buffers = _intervals(dual["t"], "dual.t", problem), problem.buffers
    pis = _ends(dual, "pi", intervals, len(buffers))
    rhos = _ends(dual, "rho", intervals, len(buffers)) if has_rho else iter(())
    etas = _ends(dual, "eta", intervals, len(problem.resources))
    W = sum((piece.holding * (end - start) for start, end, piece in intervals), _ZERO)  # holding from t to T
    total = rate = _ZERO
    last: tuple[Any, ...] = ()
    for start, end, piece in intervals:
        rates = _ZERO
        for when, time in ("just after", start), ("just before", end):
            pi, rho, eta = next(pis), next(rhos, _ZERO), next(etas)
            if time is end:
                W -= piece.holding * (end - start)
            if last != (pi, rho, eta, time, piece):  # vectors compare by identity: nothing here is new
                p = pi - rho + W
                if last:
                    _require(pi - last[0], "pi-monotone", "'pi never falls'", buffers, when, time)
                    _require(rho - last[1], "rho-monotone", "'rho never falls'", buffers, when, time)
                else:
                    total = problem.alpha.dot(p) + problem.capacity.dot(rho)
                uncapped = {i: -abs(top) for i, top in rho.tops.items() if i not in problem.capped}
                stray = _Vector(uncapped, rho.bottom)
                _require(stray, "rho-uncapped", "'rho = 0 without a capacity'", buffers, when, time)
                _require(eta, "eta-sign", "eta >= 0", problem.resources, when, time)
                reduced = problem.H.times(eta, transposed=True) - problem.G.times(p, transposed=True)
                reduced = reduced.plus(piece.c, time) + piece.gamma
                _require(reduced, "reduced-cost", "reduced cost >= 0", problem.controls, when, time)
                last, rate = (pi, rho, eta, time, piece), piece.a.dot(p) - piece.b.dot(eta)
            rates += rate
        total += rates * _HALF * (end - start)
    _require(_ZERO - pi, "pi-final", "pi <= 0", buffers, "just before", end)
    _require(_ZERO - rho, "rho-final", "rho <= 0", buffers, "just before", end)
    return total


def _bound(certificate: Mapping[str, Any], key: str, actual: _Vector, meaning: str) -> _Vector:
    claimed = _scalar(certificate[key], key)
    if (error := claimed - actual).tops:
        side = f"{_show(abs(error.fraction()))} {'above' if error.is_positive() else 'below'}"
        raise CertificateError(f"{key} is {side} {meaning}, which is {_show(actual.fraction())}", key)
    return claimed


def _judge(value: Any) -> Verdict:
    header = "format version status lower upper problem"
    certificate = _object(value, "certificate", header, "primal dual ray initial_stock")
    if certificate["format"] != "exactfsclp-certificate":
        _malformed("format", "'exactfsclp-certificate'", certificate["format"])
    version, status = certificate["version"], certificate["status"]
    if type(version) is not int or version not in (1, 2):
        raise CertificateError("version: this checker knows only versions 1 and 2")
    if version == 2 and not (status == "optimal" and "pi_0" in _keys(certificate.get("dual"))):
        raise CertificateError("version: 2 is only for an optimum whose dual is given by pi_0 and slopes")
    witnesses = {
        "optimal": "primal dual",
        "bounds": "primal" if certificate["lower"] is None else "primal dual",
        "infeasible": "initial_stock" if "initial_stock" in certificate else "dual",
        "unbounded": "primal ray",
    }
    if not isinstance(status, str) or status not in witnesses:
        _malformed("status", f"one of {', '.join(witnesses)}", status)
    _object(certificate, f"certificate of status {status}", f"{header} {witnesses[status]}")
    problem = _problem(certificate["problem"])

    if status in ("optimal", "bounds"):
        cost = _primal_cost(problem, certificate["primal"], "primal")
        upper = _bound(certificate, "upper", cost, "the control's cost")
        if "dual" not in certificate:
            return Verdict(status, None, upper.fraction())
        worth = _dual_value(problem, certificate["dual"], version)
        lower = _bound(certificate, "lower", worth, "the dual's value")
        if status == "optimal" and (gap := upper - lower).tops:
            raise CertificateError(f"optimal needs lower = upper; the gap is {_show(gap.fraction())}", "gap")
        return Verdict(status, lower.fraction(), upper.fraction())

    if certificate["lower"] is not None or certificate["upper"] is not None:
        raise CertificateError(f"lower and upper must be null when the status is {status}")
    if status == "unbounded":
        _primal_cost(problem, certificate["primal"], "primal")
        pieces = [piece._replace(a=_ZERO, b=_ZERO) for piece in problem.pieces]
        cone = problem._replace(alpha=_ZERO, capacity=_ZERO, pieces=pieces)
        if (slope := _primal_cost(cone, certificate["ray"], "ray").fraction()) >= 0:
            raise CertificateError(f"the ray's cost must be negative, but is {_show(slope)}", "ray-cost")
    elif "dual" in certificate:
        costless = problem._replace(pieces=[_Piece(p.until, p.a, p.b) for p in problem.pieces])
        if (gain := _dual_value(costless, certificate["dual"]).fraction()) <= 0:
            raise CertificateError(f"the dual's value must be positive, but is {_show(gain)}", "farkas-value")
    else:
        k = certificate["initial_stock"]
        if type(k) is not int or not 0 <= k < len(problem.buffers):
            raise CertificateError(f"initial_stock: expected an integer from 0 to {len(problem.buffers) - 1}")
        stock = problem.alpha.fraction(k)
        if stock >= 0 and (k not in problem.capped or stock <= problem.capacity.fraction(k)):
            message = f"{problem.buffers[k]} starts within its limits, at {_show(stock)}"
            raise CertificateError(message, "initial-stock")
    return Verdict(status, None, None)


# ---- Entry points


def verify(certificate: Mapping[str, Any]) -> Verdict:
    """What the certificate proves. Raises `CertificateError` saying what fails, where and by how much."""
    try:
        return _judge(certificate)
    finally:
        _ratio.cache_clear()
        _decimal.cache_clear()


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise CertificateError(f"the key {key[:40]!r} is repeated")
        table[key] = value
    return table


def verify_file(path: str | os.PathLike[str]) -> Verdict:
    """`verify` for a JSON file. Raises `UnreadableCertificateError` if the file cannot be judged."""
    try:
        content = bytearray()
        with open(path, "rb") as file:
            while chunk := file.read(2**24):
                content += chunk
                if len(content) > _MAX_BYTES:
                    raise UnreadableCertificateError(f"{path}: over {_MAX_BYTES:,} bytes, the limit", "limit")
        certificate = json.loads(
            content,
            object_pairs_hook=_without_repeats,
            parse_int=lambda text: int(text) if len(text) < 20 else _Literal(text),
            parse_float=_Literal,
            parse_constant=_Literal,
        )
    except CertificateError:
        raise
    except (RecursionError, MemoryError):
        raise UnreadableCertificateError(f"{path}: too deeply nested or too large to read", "limit") from None
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else f"not JSON: {error}"
        raise UnreadableCertificateError(f"{path}: {reason}", "unreadable") from None
    del content
    return verify(certificate)


if __name__ == "__main__":
    try:
        if len(sys.argv) != 2:
            raise UnreadableCertificateError("usage: python checker.py CERTIFICATE.json", "unreadable")
        print("valid:", verify_file(sys.argv[1]))
    except CertificateError as failure:
        print(f"{failure.condition}: {failure}", file=sys.stderr)
        sys.exit(2 if isinstance(failure, UnreadableCertificateError) else 1)

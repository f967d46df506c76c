"""A second opinion on certificates: the specification transcribed with dense lists of Fractions.

It reads the form that the solver writes (weights, corners, pieces), and is slow on purpose.
"""

from fractions import Fraction
from itertools import pairwise


class Rejected(Exception):
    pass


def need(condition):
    if not condition:
        raise Rejected


def number(value):
    need(type(value) in (str, int))
    return Fraction(value)


def each(read, values, size=None):
    need(type(values) is list and size in (None, len(values)))
    return [read(value) for value in values]


def table(rows, count, size):
    return each(lambda row: each(number, row, size), rows, count)


def dot(u, v):
    return sum(p * q for p, q in zip(u, v, strict=True))


class Model:
    def __init__(self, raw):
        self.T = number(raw["T"])
        self.width = len(raw["G"][0])
        self.G, self.H = table(raw["G"], None, self.width), table(raw.get("H", []), None, self.width)
        self.n, self.m = len(self.G), len(self.H)
        self.alpha = each(number, raw["alpha"], self.n)
        limits = raw.get("capacity", [None] * self.n)
        self.capacity = each(lambda v: None if v is None else number(v), limits, self.n)
        self.weights = each(number, raw.get("ranking", {"weights": ["1/4"] * 4})["weights"], 4)
        need(sum(self.weights) > 0)
        self.pieces = each(lambda piece: self.piece(raw | piece), raw.get("pieces", [{"until": raw["T"]}]))
        self.ends = [0] + [piece["until"] for piece in self.pieces]
        self.check_times(self.ends)

    def rank(self, cost):
        if type(cost) is not dict:
            return sum(self.weights) * number(cost)
        corners = each(number, cost["corners"])
        if len(corners) == 3:
            corners.insert(1, corners[1])
        need(corners == sorted(corners))
        return dot(self.weights, corners)

    def piece(self, raw):
        piece = {"until": number(raw["until"]), "b": each(number, raw.get("b", []), self.m)}
        piece["a"] = each(number, raw.get("a", [0] * self.n), self.n)
        for key, size in ("gamma", self.width), ("c", self.width), ("holding", self.n):
            piece[key] = each(self.rank, raw.get(key, [0] * size), size)
        return piece

    def check_times(self, t):
        need(
            len(t) > 1 and t[0] == 0 and t[-1] == self.T and t == sorted(set(t)) and set(self.ends) <= set(t)
        )

    def intervals(self, written):
        t = each(number, written)
        self.check_times(t)
        return [(s, e, next(piece for piece in self.pieces if e <= piece["until"])) for s, e in pairwise(t)]

    def zero(self, *keys):
        for piece in self.pieces:
            piece.update({key: [0] * len(piece[key]) for key in keys})

    def within_limits(self, i, stock):
        return stock >= 0 and (self.capacity[i] is None or stock <= self.capacity[i])

    def cost(self, control):
        intervals = self.intervals(control["t"])
        y, total = self.alpha, 0
        for (s, e, piece), x in zip(intervals, table(control["x"], len(intervals), self.width)):
            need(all(rate >= 0 for rate in x) and all(dot(h, x) <= b for h, b in zip(self.H, piece["b"])))
            slope = [a - dot(g, x) for a, g in zip(piece["a"], self.G)]
            total += (e - s) * dot(piece["gamma"], x) + (e**2 - s**2) / 2 * dot(piece["c"], x)
            total += (e - s) * dot(piece["holding"], y) + (e - s) ** 2 / 2 * dot(piece["holding"], slope)
            after = [stock + (e - s) * rate for stock, rate in zip(y, slope)]
            need(all(self.within_limits(i, y[i]) and self.within_limits(i, after[i]) for i in range(self.n)))
            y = after
        return total

    def still_to_hold(self, i, t):
        spans = zip(pairwise(self.ends), self.pieces)
        return sum(piece["holding"][i] * max(0, e - max(s, t)) for (s, e), piece in spans)

    def written_out(self, dual):
        """The dual of version 2 as that of version 1."""
        names = ["pi", "eta"] + ["rho"] * ("rho_0" in dual)
        need(set(dual) == {"t", *(f"{name}_{part}" for name in names for part in ("0", "slope"))})
        lengths, tables = [e - s for s, e, _ in self.intervals(dual["t"])], {"t": dual["t"]}
        for name in names:
            size = self.m if name == "eta" else self.n
            first = each(number, dual[f"{name}_0"], size)
            slopes = table(dual[f"{name}_slope"], len(lengths), size)
            rows = [
                [str(first[i] + dot(lengths[:k], [row[i] for row in slopes[:k]])) for i in range(size)]
                for k in range(len(lengths) + 1)
            ]
            tables |= {f"{name}_start": rows[:-1], f"{name}_end": rows[1:]}
        return tables

    def value(self, dual):
        dual = self.written_out(dual) if "pi_0" in dual else dual
        intervals = self.intervals(dual["t"])
        count = len(intervals)
        if "rho_start" not in dual and "rho_end" not in dual:
            dual = dual | dict.fromkeys(["rho_start", "rho_end"], [[0] * self.n] * count)
        pi, rho, eta = (
            list(zip(table(dual[f"{name}_start"], count, size), table(dual[f"{name}_end"], count, size)))
            for name, size in [("pi", self.n), ("rho", self.n), ("eta", self.m)]
        )
        total = 0
        for i in range(self.n):
            pi_path, rho_path = ([row[i] for ends in f for row in ends] + [0] for f in (pi, rho))
            need(pi_path == sorted(pi_path) and rho_path == sorted(rho_path))
            need(self.capacity[i] is not None or not any(rho_path))
            total += self.alpha[i] * (pi_path[0] - rho_path[0] + self.still_to_hold(i, 0))
            total += (self.capacity[i] or 0) * rho_path[0]
        for k, (s, e, piece) in enumerate(intervals):
            for side, t in enumerate((s, e)):
                p = [pi[k][side][i] - rho[k][side][i] + self.still_to_hold(i, t) for i in range(self.n)]
                need(all(price >= 0 for price in eta[k][side]))
                for j in range(self.width):
                    prices = dot([h[j] for h in self.H], eta[k][side]) - dot([g[j] for g in self.G], p)
                    need(piece["gamma"][j] + t * piece["c"][j] + prices >= 0)
                total += (e - s) / 2 * (dot(piece["a"], p) - dot(piece["b"], eta[k][side]))
        return total


def filled(vector, defaults):
    """An object by index, as a list."""
    need(type(vector) is dict and set(vector) <= {str(i) for i in range(len(defaults))})
    return [vector.get(str(i), default) for i, default in enumerate(defaults)]


def dense_problem(raw):
    width, n, m = (len(each(str, raw.get(key, []))) for key in ("controls", "buffers", "resources"))
    for key in ["controls", "buffers"] + ["resources"] * bool(raw.get("H") or "resources" in raw):
        need(all(type(name) is str for name in raw[key]) and len(set(raw[key])) == len(raw[key]))
    defaults = {"capacity": [None] * n, "b": [None] * m}
    defaults |= dict.fromkeys(["alpha", "a", "holding"], [0] * n) | dict.fromkeys(["gamma", "c"], [0] * width)

    def dense(vector, default):
        return filled(vector, default) if type(vector) is dict else each(lambda v: v, vector, len(default))

    def vectors(data):
        return data | {key: dense(data[key], defaults[key]) for key in defaults if key in data}

    problem = vectors(raw)
    for key, count in ("G", n), ("H", m):
        problem[key] = each(lambda row: dense(row, [0] * width), raw.get(key, []), count)
    return problem | ({"pieces": each(vectors, raw["pieces"])} if "pieces" in raw else {})


def carried_on(changes, size):
    rows = [[0] * size]
    each(lambda change: rows.append(filled(change, rows[-1])), changes)
    return rows[1:]


def dense_dual(dual, model):
    names = ["pi", "eta"] + ["rho"] * ("rho_jump" in dual)
    need(set(dual) == {"t", *(f"{name}_{part}" for name in names for part in ("jump", "slope_change"))})
    tables, intervals = {"t": dual["t"]}, model.intervals(dual["t"])
    for name in names:
        size = model.m if name == "eta" else model.n
        jumps = table(
            each(lambda row, size=size: filled(row, [0] * size), dual[f"{name}_jump"]), len(intervals), size
        )
        slopes = table(carried_on(dual[f"{name}_slope_change"], size), len(intervals), size)
        rows = [[0] * size]
        for (s, e, _), jump, slope in zip(intervals, jumps, slopes):
            rows.append([u + v for u, v in zip(rows[-1], jump)])
            rows.append([u + (e - s) * v for u, v in zip(rows[-1], slope)])
        rows = [each(str, row) for row in rows]
        tables |= {f"{name}_start": rows[1::2], f"{name}_end": rows[2::2]}
    return tables


def as_version_1(certificate):
    """A certificate of version 3 with everything written out."""
    result = certificate | {"version": 1, "problem": dense_problem(certificate["problem"])}
    model = Model(result["problem"])
    for key in {"primal", "ray"} & set(certificate):
        control = certificate[key]
        need(set(control) == {"t", "x_change"})
        result[key] = {"t": control["t"], "x": carried_on(control["x_change"], model.width)}
    return result | ({"dual": dense_dual(certificate["dual"], model)} if "dual" in certificate else {})


def check(certificate):
    if type(certificate["version"]) is int and certificate["version"] == 3:
        certificate = as_version_1(certificate)
    need(certificate["format"] == "exactfsclp-certificate")
    sloped = "pi_0" in (certificate.get("dual") or {})
    need(type(certificate["version"]) is int and certificate["version"] == 1 + sloped)
    need(not sloped or certificate["status"] == "optimal")
    model, status = Model(certificate["problem"]), certificate["status"]
    lower, upper = certificate["lower"], certificate["upper"]
    witnesses = set(certificate) - {"format", "version", "status", "lower", "upper", "problem"}
    if status in ("optimal", "bounds"):
        need(number(upper) == model.cost(certificate["primal"]))
        need(witnesses == ({"primal"} if lower is None else {"primal", "dual"}))
        need(lower is None or number(lower) == model.value(certificate["dual"]))
        need(status == "bounds" or number(lower) == number(upper))
        return
    need(lower is None and upper is None)
    if status == "unbounded":
        need(witnesses == {"primal", "ray"})
        model.cost(certificate["primal"])
        model.zero("a", "b")
        model.alpha, model.capacity = [0] * model.n, [limit and 0 for limit in model.capacity]
        need(model.cost(certificate["ray"]) < 0)
    elif witnesses == {"dual"}:
        model.zero("gamma", "c", "holding")
        need(status == "infeasible" and model.value(certificate["dual"]) > 0)
    else:
        i = certificate["initial_stock"]
        need(status == "infeasible" and witnesses == {"initial_stock"} and type(i) is int and i >= 0)
        need(not model.within_limits(i, model.alpha[i]))


def accepts(certificate):
    try:
        check(certificate)
    except (Rejected, AttributeError, LookupError, TypeError, ValueError, ZeroDivisionError):
        return False
    return True

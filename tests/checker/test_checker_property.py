"""Random valid certificates of every status are corrupted; the checker and the naive check must agree."""

import copy
import random
from collections import Counter
from fractions import Fraction
from itertools import accumulate, pairwise

import pytest

from exactfsclp.checker import CertificateError, verify
from tests.support.naive_checker import Model, accepts, as_version_1, dot

KINDS = ["optimal", "sloped", "bounds", "upper-only", "infeasible", "initial-stock", "unbounded"]


def written(value):
    if isinstance(value, dict):
        return {key: written(item) for key, item in value.items()}
    if isinstance(value, list):
        return [written(item) for item in value]
    return None if value is None else str(value)


def build(rng, kind, sizes=(1, 3), bottoms=(1, 2, 3, 7)):
    """Choose a control and prices first, then the data that make them feasible, or complementary."""

    def draw(size, low=0, high=4):
        return [Fraction(rng.randint(low, high), rng.choice(bottoms)) for _ in range(size)]

    def rising(active):
        return [-v * active for v in accumulate(draw(2 * count, 1))][::-1]

    def fuzzy(ranks):
        return [{"corners": [r - 2 * s, r - s, r + s, r + 2 * s]} for r, s in zip(ranks, draw(len(ranks)))]

    n, width, m, count = rng.randint(*sizes), rng.randint(*sizes), rng.randint(1, 3), rng.randint(1, 3)
    slack = int(kind not in ("optimal", "sloped"))
    t = [Fraction(0), *accumulate(draw(count, 1))]
    G, H = [draw(width, -3) for _ in range(n)], [draw(width, 1) for _ in range(m)]
    roles = ["empty", *rng.choices(["empty", "full", "free"], k=n - 1)]
    alpha = [Fraction(0 if role == "empty" else 5) for role in roles]
    pi = list(map(list, zip(*(rising(role == "empty") for role in roles))))
    rho = list(map(list, zip(*(rising(role == "full") for role in roles))))
    x, holding = [draw(width) for _ in range(count)], [draw(n, -1) for _ in range(count)]
    eta = [[v + 5000 * (kind == "infeasible") for v in draw(m)] for _ in range(2 * count)]
    if kind == "sloped":
        for rows in pi, rho, eta:
            rows[2::2] = rows[1:-1:2]  # no jumps

    def price(point, j):
        k = (point + 1) // 2
        W = [sum(h[i] * (e - s) for h, (s, e) in zip(holding[k:], pairwise(t[k:]))) for i in range(n)]
        p = [u - v + w for u, v, w in zip(pi[point], rho[point], W)]
        return dot([g[j] for g in G], p) - dot([h[j] for h in H], eta[point])

    pieces = []
    for k, (s, e) in enumerate(pairwise(t)):
        c = [(price(2 * k + 1, j) - price(2 * k, j)) / (e - s) for j in range(width)]
        gamma = [price(2 * k, j) - s * c[j] + slack * rng.randint(0, 1) for j in range(width)]
        a = [dot(g, x[k]) + (role == "free") for g, role in zip(G, roles)]
        b = [dot(h, x[k]) + slack * rng.randint(0, 1) for h in H]
        costs = {"gamma": fuzzy(gamma), "c": fuzzy(c), "holding": fuzzy(holding[k])}
        pieces.append({"until": e, "a": a, "b": b, **costs})
    problem = {"T": t[-1], "G": G, "H": H, "alpha": alpha, "pieces": pieces}
    problem["ranking"] = {"weights": [Fraction(w, 6) for w in (1, 2, 2, 1)]}
    problem["capacity"] = [5 if role == "full" else None for role in roles]
    primal = {"t": sorted([*t, t[1] / 3]), "x": [x[0][:], *x]}
    dual = {"t": t}
    for name, rows in ("pi", pi), ("rho", rho), ("eta", eta):
        if kind == "sloped":
            ends = zip(rows[::2], rows[1::2], pairwise(t))
            slopes = [[(v - u) / (e - s) for u, v in zip(first, last)] for first, last, (s, e) in ends]
            dual |= {f"{name}_0": rows[0], f"{name}_slope": slopes}
        else:
            dual |= {f"{name}_start": rows[::2], f"{name}_end": rows[1::2]}

    rest = {"status": "infeasible", "lower": None, "upper": None}
    if kind == "infeasible":
        pieces[0]["a"][0] -= 10**10
        rest["dual"] = dual
    elif kind == "initial-stock":
        alpha[-1] = 6 if roles[-1] == "full" else -1
    elif kind == "unbounded":
        for row in G + H + primal["x"]:
            row.append(0)
        G[0][-1] = H[0][-1] = -1
        for piece in pieces:
            piece["gamma"].append(-100)
            piece["c"].append(0)
        ray = {"t": t, "x": [[0] * width + [1]] * count}
        rest |= {"status": "unbounded", "primal": primal, "ray": ray}
    else:
        model = Model(written(problem))
        rest |= {"status": "bounds" if slack else "optimal", "primal": primal}
        rest["upper"] = model.cost(written(primal))
        if kind != "upper-only":
            rest |= {"dual": dual, "lower": model.value(written(dual))}
    certificate = written({"format": "exactfsclp-certificate", "problem": problem, **rest})
    certificate["version"] = 2 if kind == "sloped" else 1
    return certificate | ({"initial_stock": n - 1} if kind == "initial-stock" else {})


def as_version_3(rng, certificate):
    """The same proof by its changes, with most vectors sparse and the first piece's data at the top level."""

    def sparse(vector, default="0"):
        return {str(i): v for i, v in enumerate(vector) if v != default} if rng.random() < 0.8 else vector

    def news(rows):
        pairs = pairwise([["0"] * len(rows[0]), *rows])
        return [{str(i): v for i, (u, v) in enumerate(zip(*pair)) if u != v} for pair in pairs]

    result = copy.deepcopy(certificate) | {"version": 3}
    problem, model = result["problem"], Model(certificate["problem"])
    for key, size in ("controls", model.width), ("buffers", model.n), ("resources", model.m):
        problem[key] = [f"{key}{i}" for i in range(size)]
    problem |= {key: [sparse(row) for row in problem[key]] for key in "GH"}
    problem |= {"alpha": sparse(problem["alpha"]), "capacity": sparse(problem["capacity"], None)}
    for piece in problem["pieces"]:
        piece |= {"a": sparse(piece["a"]), "b": sparse(piece["b"], None)}
        for key in "gamma", "c", "holding":
            ranks = [str(model.rank(cost)) for cost in piece[key]]
            piece[key] = sparse(rng.choice([ranks, piece[key]]))
    problem |= {key: problem["pieces"][0].pop(key) for key in ("a", "b", "gamma", "holding")}
    for key in {"primal", "ray"} & set(result):
        result[key]["x_change"] = news(result[key].pop("x"))
    if "dual" in result:
        dual = model.written_out(result["dual"]) if "pi_0" in result["dual"] else result["dual"]
        result["dual"], lengths = {"t": dual["t"]}, [e - s for s, e, _ in model.intervals(dual["t"])]
        for name in "pi", "rho", "eta":
            starts, ends = (
                [[*map(Fraction, row)] for row in dual[f"{name}_{side}"]] for side in ("start", "end")
            )
            befores = [[0] * len(starts[0]), *ends]
            jumps = [
                {str(i): str(v - u) for i, (u, v) in enumerate(zip(*pair)) if u != v}
                for pair in zip(befores, starts)
            ]
            slopes = [
                [str((v - u) / length) for u, v in zip(*pair)] for length, *pair in zip(lengths, starts, ends)
            ]
            result["dual"] |= {f"{name}_jump": jumps, f"{name}_slope_change": news(slopes)}
    return result


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def corrupt(rng, certificate):
    node, key = rng.choice(list(places(certificate)))
    value, choice = node[key], rng.random()
    if choice < 0.05:
        certificate["status"] = rng.choice(["optimal", "bounds", "infeasible", "unbounded"])
    elif choice < 0.07:
        certificate["version"] = rng.choice([1, 2, 3])
    elif choice < 0.15:
        del node[key]
    elif choice < 0.25:
        node[key] = rng.choice([None, True, [], "1/0", "nan", 0, [value]])
    elif isinstance(value, dict) and all(index.isdigit() for index in value):
        entry = (
            value.pop(rng.choice(list(value)))
            if value and rng.random() < 0.5
            else rng.choice(["0", "1/9", "-1/9"])
        )
        value[rng.choice(["0", "0", "1", "1", "2", "3", "01", "-1"])] = entry
    elif isinstance(value, list):
        node[key] = rng.choice([value[::-1], value[:-1], value + value[-1:]])
    elif isinstance(value, str) and not value[0].isalpha():
        step = rng.choice([-1, 1]) * rng.choice([Fraction(1, 10**40), Fraction(1, 3), 7])
        node[key] = str(Fraction(value) + step)


def restate_bounds(certificate):
    """Make the claimed bounds fit again, so that only feasibility stands between a change and acceptance."""
    for key, witness, measure in ("upper", "primal", Model.cost), ("lower", "dual", Model.value):
        if certificate.get(key) is not None and witness in certificate:
            try:
                dense = as_version_1(certificate) if certificate["version"] == 3 else certificate
                certificate[key] = str(measure(Model(dense["problem"]), dense[witness]))
            except Exception:
                return


def checker_accepts(certificate):
    try:
        verify(certificate)
    except CertificateError:
        return False
    return True


@pytest.mark.parametrize("by_changes", [False, True], ids=["versions 1 and 2", "version 3"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_checker_agrees_with_the_naive_check(kind, by_changes):
    rng, outcomes = random.Random(kind), Counter()
    for _ in range(15):
        valid = as_version_3(rng, build(rng, kind)) if by_changes else build(rng, kind)
        assert accepts(valid)
        assert verify(valid).status == valid["status"]
        for _ in range(20):
            changed = copy.deepcopy(valid)
            corrupt(rng, changed)
            if rng.random() < 0.7:
                restate_bounds(changed)
            outcome = checker_accepts(changed)
            assert outcome == accepts(changed), changed
            outcomes[outcome, changed != valid] += 1
    assert outcomes[True, True] >= 10
    assert outcomes[False, True] >= 50


@pytest.mark.parametrize(
    ("sizes", "bottoms"),
    [((33, 36), (1, 2, 3)), ((14, 16), (3**50, 2 * 3**50)), ((14, 16), range(2**65, 2**65 + 50))],
    ids=["rows summed in parts", "a shared long denominator", "unlike long denominators"],
)
def test_long_rows_and_long_numbers(sizes, bottoms):
    rng = random.Random(1)
    dense = build(rng, "optimal", sizes, bottoms)
    for valid in dense, as_version_3(rng, dense):
        assert verify(valid).lower == Fraction(dense["lower"])
        for _ in range(2):
            changed = copy.deepcopy(valid) | {"status": "bounds"}
            node, key = rng.choice([(n, k) for n, k in places(changed["dual"]) if isinstance(n[k], str)])
            node[key] = str(Fraction(node[key]) + Fraction(rng.choice([-1, 1]), 10**60))
            restate_bounds(changed)
            assert checker_accepts(changed) == accepts(changed)

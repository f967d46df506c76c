"""Random valid certificates of every status are corrupted; the checker and the naive check must agree."""

import copy
import random
from collections import Counter
from fractions import Fraction
from itertools import accumulate, pairwise

import pytest

from exactfsclp.checker import CertificateError, verify
from tests.support.naive_checker import Model, accepts, dot

KINDS = ["optimal", "sloped", "bounds", "upper-only", "infeasible", "initial-stock", "unbounded"]


def written(value):
    if isinstance(value, dict):
        return {key: written(item) for key, item in value.items()}
    if isinstance(value, list):
        return [written(item) for item in value]
    return None if value is None else str(value)


def build(rng, kind):
    """Choose a control and prices first, then the data that make them feasible, or complementary."""

    def draw(size, low=0, high=4):
        return [Fraction(rng.randint(low, high), rng.choice([1, 2, 3, 7])) for _ in range(size)]

    def rising(active):
        return [-v * active for v in accumulate(draw(2 * count, 1))][::-1]

    def fuzzy(ranks):
        return [{"corners": [r - 2 * s, r - s, r + s, r + 2 * s]} for r, s in zip(ranks, draw(len(ranks)))]

    n, width, m, count = (rng.randint(1, 3) for _ in range(4))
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
        certificate["version"] = 3 - certificate["version"]
    elif choice < 0.15:
        del node[key]
    elif choice < 0.25:
        node[key] = rng.choice([None, True, [], "1/0", "nan", 0, [value]])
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
                certificate[key] = str(measure(Model(certificate["problem"]), certificate[witness]))
            except Exception:
                return


def checker_accepts(certificate):
    try:
        verify(certificate)
    except CertificateError:
        return False
    return True


@pytest.mark.parametrize("kind", KINDS)
def test_the_checker_agrees_with_the_naive_check(kind):
    rng, outcomes = random.Random(kind), Counter()
    for _ in range(15):
        valid = build(rng, kind)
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

"""How the values of release c293ab8 behave for those who read them. Never edit this to make it pass."""

import copy
import dataclasses
import pickle
from fractions import Fraction

import numpy
import pytest

from exactfsclp import Control, Dual, Piece, Problem, Result, Trapezoid, bounds, solve

G = ((1, 0, 0), (Fraction(-1, 2), 0, 2))
H = ((1, 1, 0), (0, 0, Fraction(1, 10)))


def make_problem():
    return Problem(
        T=2,
        G=[[1, 0, 0], ["-1/2", 0, 2]],
        H=[[1, 1, 0], [0, 0, 0.1]],
        b=[1, 1],
        alpha=[3, 1],
        gamma=[Trapezoid(-3, -2, -2, -1), 1, -1],
        holding=[1, 0],
        capacity=[None, 4],
        pieces=[{"until": 1, "a": [1, 0]}, {"until": 2}],
    )


def is_vector(vector):
    return isinstance(vector, tuple) and all(type(entry) is Fraction for entry in vector)


def is_table(table):
    return isinstance(table, tuple) and all(map(is_vector, table))


@pytest.fixture(scope="module")
def result():
    return solve(make_problem())


@pytest.mark.parametrize(("key", "dense"), [("G", G), ("H", H)])
def test_matrices_read_as_tuples_of_fractions(key, dense):
    matrix = getattr(make_problem(), key)
    assert is_table(matrix)
    assert matrix == dense and dense == matrix and hash(matrix) == hash(dense)
    assert (len(matrix), len(matrix[0]), matrix[-1][-1], matrix[0][2]) == (2, 3, dense[1][2], 0)
    assert (matrix[1:], matrix[0][:2]) == (dense[1:], dense[0][:2])
    assert list(zip(*matrix)) == list(zip(*dense))
    assert numpy.array(matrix, dtype=float).tolist() == numpy.array(dense, dtype=float).tolist()
    assert pickle.loads(pickle.dumps(matrix)) == dense


def test_absent_keys_read_as_their_defaults():
    problem = Problem(T=1, G=[[1, 0]], alpha=[1])
    zero = Trapezoid.crisp(0)
    assert (problem.H, problem.capacity, problem.name) == ((), (None,), "")
    assert (problem.controls, problem.buffers, problem.resources) == (("x1", "x2"), ("y1",), ())
    assert problem.ranking.weights == (Fraction(1, 4),) * 4
    (piece,) = problem.pieces
    assert (piece.start, piece.until, piece.a, piece.b) == (0, 1, (0,), ())
    assert (piece.gamma, piece.c, piece.holding) == ((zero, zero), (zero, zero), (zero,))


def test_a_problem_is_rebuilt_from_its_attributes():
    problem = make_problem()
    keys = (
        "T",
        "G",
        "H",
        "alpha",
        "capacity",
        "pieces",
        "ranking",
        "name",
        "controls",
        "buffers",
        "resources",
    )
    assert Problem(**{key: getattr(problem, key) for key in keys}) == problem
    assert dataclasses.replace(problem, alpha=[2, 1]) == problem.replace(alpha=[2, 1]) != problem
    assert problem.replace(G=[[1, 0, 0], [0, 0, 2]]) != problem
    assert problem.replace(T=1).G == G


def test_pieces_are_built_by_position_and_replaced():
    problem = make_problem()
    first, second = problem.pieces
    assert isinstance(problem.pieces, tuple) and is_vector(first.a) and is_vector(first.b)
    assert first.gamma[0].corners == (-3, -2, -2, -1)
    built = Piece(first.start, first.until, first.a, first.b, first.gamma, first.c, first.holding)
    assert built == first and problem.replace(pieces=[built, second]) == problem
    changed = problem.replace(pieces=[dataclasses.replace(first, a=(2, 0)), second])
    assert [piece.a for piece in changed.pieces] == [(2, 0), (0, 0)]


def test_controls_are_built_by_position_and_replaced(result):
    control = Control([0, "1/2", 2], [[1, 0, 0], [0.1, 0, 0]])
    assert (control.t, control.x) == ((0, Fraction(1, 2), 2), ((1, 0, 0), (Fraction(1, 10), 0, 0)))
    assert dataclasses.replace(control, t=(0, 1, 2)) == Control((0, 1, 2), control.x) != control
    for each in control, result.control:
        assert is_vector(each.t) and is_table(each.x) and Control(each.t, each.x) == each


def test_duals_are_built_by_position_and_replaced(result):
    dual = result.dual
    tables = dual.pi_start, dual.pi_end, dual.eta_start, dual.eta_end, dual.rho_start, dual.rho_end
    assert isinstance(dual, Dual) and is_vector(dual.t) and all(map(is_table, tables))
    built = Dual(dual.t, *tables)
    assert built == dual and dual == built and hash(built) == hash(dual)
    lowered = tuple(tuple(price - 1 for price in row) for row in dual.pi_start)
    assert dataclasses.replace(dual, pi_start=lowered) == Dual(dual.t, lowered, *tables[1:]) != dual
    assert dataclasses.astuple(dual)[:7] == (dual.t, *tables)


def test_results_are_built_by_keyword_and_replaced(result):
    keys = "problem status lower upper control dual ray certificate notes stopped_early iterations"
    assert Result(**{key: getattr(result, key) for key in keys.split()}) == result
    noted = dataclasses.replace(result, notes=("mine",))
    assert (noted.notes, noted.upper, noted.y(1)) == (("mine",), result.upper, result.y(1))


def test_results_read_as_exact_values(result):
    assert (result.status, result.ray, result.stopped_early) == ("optimal", None, False)
    assert result.problem == make_problem() and is_vector((result.lower, result.upper))
    assert result.problem.ranking(result.fuzzy_value) == result.upper == result.lower
    assert isinstance(result.notes, tuple) and result.iterations == ()
    assert (result.x(0), result.y(0)) == (result.control.x[0], (3, 1))
    assert (result.pi(0), result.eta(0)) == (result.dual.pi_start[0], result.dual.eta_start[0])
    assert all(is_vector(read("1/3")) for read in (result.x, result.y, result.pi, result.eta))


@pytest.mark.parametrize(
    ("pick", "attribute"),
    [
        (lambda result: result.problem, "G"),
        (lambda result: result.problem.pieces[0], "a"),
        (lambda result: result.control, "x"),
        (lambda result: result.dual, "pi_start"),
        (lambda result: result, "upper"),
        (lambda result: bounds(result.problem, steps=2), "partition"),
    ],
    ids=["Problem", "Piece", "Control", "Dual", "Result", "Bounds"],
)
def test_values_are_immutable_hashable_and_picklable(result, pick, attribute):
    value = pick(result)
    for twin in pickle.loads(pickle.dumps(value)), copy.deepcopy(value):
        assert twin == value and hash(twin) == hash(value)
        assert getattr(twin, attribute) == getattr(value, attribute)
    with pytest.raises(AttributeError):
        setattr(value, attribute, None)

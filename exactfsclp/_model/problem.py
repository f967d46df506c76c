"""The problem: validated once, on construction, whether it comes from a file or from Python."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactfsclp._arrays import Axis, to_list, to_matrix, to_vector
from exactfsclp._display import Displayed
from exactfsclp._errors import InputError
from exactfsclp._input.costs import to_costs, to_notation
from exactfsclp._input.fields import (
    named_axis,
    read_capacity,
    read_horizon,
    read_label,
    read_names,
    read_ranking,
)
from exactfsclp._input.keys import match_keys
from exactfsclp._limits import MAX_MATRIX_ENTRIES, MAX_PIECES
from exactfsclp._model.solution import Table, Vector
from exactfsclp._rational import ZERO, readable_text, to_fraction
from exactfsclp.fuzzy._ranking import Ranking
from exactfsclp.fuzzy._trapezoid import Trapezoid

_COST_KEYS = ("gamma", "c", "holding")
PIECE_KEYS = ("a", "b", *_COST_KEYS)
_NAME_PREFIXES = {"controls": "x", "buffers": "y", "resources": "r"}
PROBLEM_KEYS = (
    *("name", "T", "ranking", "notation", *_NAME_PREFIXES),
    *("G", "H", "alpha", "capacity", *PIECE_KEYS, "pieces"),
)
_NO_COST = Trapezoid.crisp(ZERO)


@dataclass(frozen=True)
class Piece:
    """The data that hold from `start` up to `until`. In the cost `gamma + t·c`, t is the time since 0."""

    start: Fraction
    until: Fraction
    a: Vector
    b: Vector
    gamma: tuple[Trapezoid, ...]
    c: tuple[Trapezoid, ...]
    holding: tuple[Trapezoid, ...]


@dataclass(frozen=True, init=False, repr=False)
class Problem(Displayed):
    """A separated continuous linear program with fuzzy costs, which `ranking` compares:

        minimise   ∫ (gamma + t·c)'x(t) + holding'y(t) dt   over [0, T]
        such that  y(t) = alpha + ∫₀ᵗ (a − G x(s)) ds,   0 ≤ y(t) ≤ capacity,   H x(t) ≤ b,   x(t) ≥ 0

    The arguments are the keys of a problem file. Vectors and matrices may also be numpy, scipy or sympy
    arrays, costs may be `Trapezoid`s, and a float means its shortest decimal. Since `a`, `b`, `gamma`, `c`
    and `holding` may change with time, they are read back from `pieces`, of which there is at least one.
    """

    T: Fraction
    G: Table
    H: Table
    alpha: Vector
    capacity: tuple[Fraction | None, ...]
    pieces: tuple[Piece, ...]
    ranking: Ranking
    name: str
    controls: tuple[str, ...]
    buffers: tuple[str, ...]
    resources: tuple[str, ...]

    def __init__(
        self,
        *,
        T: object,
        G: object,
        alpha: object,
        H: object = None,
        b: object = None,
        a: object = None,
        gamma: object = None,
        c: object = None,
        holding: object = None,
        capacity: object = None,
        pieces: Iterable[Piece | Mapping[str, object]] | None = None,
        ranking: object = "yager",
        name: str | None = "",
        controls: Iterable[str] | None = None,
        buffers: Iterable[str] | None = None,
        resources: Iterable[str] | None = None,
        notation: str | None = None,
    ) -> None:
        horizon = read_horizon(T)
        controls = read_names(controls, "controls")
        buffers = read_names(buffers, "buffers")
        resources = read_names(resources, "resources")

        flows = to_matrix(G, "G", Axis(names=controls), row_names=buffers)
        if not flows or not flows[0]:
            raise InputError("G: needs at least one row (a buffer) and one column (a control)")
        per_control = named_axis(controls, "controls", len(flows[0]), "control (column of G)")
        per_buffer = named_axis(buffers, "buffers", len(flows), "buffer (row of G)")
        usage = () if H is None else to_matrix(H, "H", per_control, row_names=resources)
        per_resource = named_axis(resources, "resources", len(usage), "resource (row of H)")

        axes = {
            "a": per_buffer,
            "b": per_resource,
            "gamma": per_control,
            "c": per_control,
            "holding": per_buffer,
        }
        reader = _PieceReader(horizon, axes, to_notation(notation))
        shared = {"a": a, "b": b, "gamma": gamma, "c": c, "holding": holding}
        vars(self).update(
            T=horizon,
            G=flows,
            H=usage,
            alpha=to_vector(alpha, "alpha", per_buffer),
            capacity=(None,) * len(flows) if capacity is None else read_capacity(capacity, per_buffer),
            pieces=reader.read_pieces(pieces, shared),
            ranking=read_ranking(ranking),
            name="" if name is None else read_label(name, "name"),
            controls=controls or _default_names("controls", len(flows[0])),
            buffers=buffers or _default_names("buffers", len(flows)),
            resources=resources or _default_names("resources", len(usage)),
        )

    def replace(self, **changes: Any) -> "Problem":
        """A copy with some of the constructor's arguments changed.

        A new `a`, `b`, `gamma`, `c` or `holding` holds in every piece. A new `T` cuts the pieces short, or
        stretches the last. New `pieces` inherit only the data that all the old ones share.
        """
        changes = match_keys(changes, PROBLEM_KEYS, "replace")
        if "H" in changes and changes["H"] is None:
            changes = {"b": None, "resources": None} | changes
        arguments = to_arguments(self)
        if "pieces" in arguments:
            horizon = read_horizon(changes.get("T", self.T))
            arguments["pieces"] = [
                {key: value for key, value in given.items() if key not in changes}
                for given, piece in zip(arguments["pieces"], self.pieces)
                if piece.start < horizon
            ]
            arguments["pieces"][-1]["until"] = horizon
        return Problem(**arguments | changes)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{key}: {len(getattr(self, key))}" for key in (*_NAME_PREFIXES, "pieces"))
        title = f" {self.name!r}" if self.name else ""
        return f"<Problem{title}, T = {readable_text(self.T)}, {sizes}>"


def to_arguments(problem: Problem) -> dict[str, Any]:
    """The fewest arguments that build `problem` again, in the order in which a file gives them."""
    arguments: dict[str, Any] = {"name": problem.name} if problem.name else {}
    arguments |= {"T": problem.T, "ranking": problem.ranking}
    for key in _NAME_PREFIXES:
        names = getattr(problem, key)
        if names != _default_names(key, len(names)):
            arguments[key] = names
    arguments["G"] = problem.G
    if problem.H:
        arguments["H"] = problem.H
    arguments["alpha"] = problem.alpha
    if any(limit is not None for limit in problem.capacity):
        arguments["capacity"] = problem.capacity
    varying = []
    for key in PIECE_KEYS:
        first = getattr(problem.pieces[0], key)
        if any(getattr(piece, key) != first for piece in problem.pieces):
            varying.append(key)
        elif first != _default_data(key, len(first)):
            arguments[key] = first
    if len(problem.pieces) > 1:
        arguments["pieces"] = [
            {key: getattr(piece, key) for key in ("until", *varying)} for piece in problem.pieces
        ]
    return arguments


def _default_names(key: str, count: int) -> tuple[str, ...]:
    return tuple(f"{_NAME_PREFIXES[key]}{number}" for number in range(1, count + 1))


def _default_data(key: str, count: int) -> tuple[object, ...] | None:
    """What an absent key means. `b` has no default: zero would silently shut every resource down."""
    if key == "b" and count:
        return None
    return (_NO_COST if key in _COST_KEYS else ZERO,) * count


@dataclass(frozen=True)
class _PieceReader:
    horizon: Fraction
    axes: Mapping[str, Axis]
    notation: str | None

    def read_pieces(self, value: object, shared: Mapping[str, object]) -> tuple[Piece, ...]:
        inherited = {key: _default_data(key, axis.size or 0) for key, axis in self.axes.items()}
        inherited |= self._read_data(shared, "")
        if value is None:
            return (self._piece(ZERO, self.horizon, inherited, ""),)
        if isinstance(value, Mapping):
            raise InputError("pieces: expected a list of tables; in TOML, head each with [[pieces]]")
        entries = to_list(value, "pieces")
        if len(entries) > MAX_PIECES:
            raise InputError(f"pieces: there are more than {MAX_PIECES:,}, the limit")
        if len(entries) * max(axis.size or 0 for axis in self.axes.values()) > MAX_MATRIX_ENTRIES:
            raise InputError(
                f"pieces: {len(entries):,} of this size make more than {MAX_MATRIX_ENTRIES:,} entries, the limit"
            )
        pieces, start = [], ZERO
        for position, entry in enumerate(entries, 1):
            where = f"pieces, entry {position}"
            table = self._table(entry, start, where)
            until = self._read_until(table["until"], start, f"{where}, until")
            data = inherited | self._read_data(table, f"{where}, ")
            pieces.append(self._piece(start, until, data, f"{where}, "))
            start = until
        if start != self.horizon:
            where = f"pieces, entry {len(pieces)}, until" if pieces else "pieces"
            raise InputError(
                f"{where}: the pieces end at {readable_text(start)} "
                f"and do not reach T = {readable_text(self.horizon)}"
            )
        return tuple(pieces)

    @staticmethod
    def _table(entry: object, start: Fraction, where: str) -> Mapping[str, object]:
        if isinstance(entry, Piece):
            if to_fraction(entry.start, f"{where}, start") != start:
                raise InputError(
                    f"{where}, start: must be {readable_text(start)}, to leave no gap or overlap"
                )
            return vars(entry)
        try:
            return match_keys(entry, ("until", *PIECE_KEYS), where, required=("until",))
        except InputError as error:
            misplaced = isinstance(entry, Mapping) and entry.keys() & set(PROBLEM_KEYS) - set(PIECE_KEYS)
            hint = ". In TOML, the whole problem's keys go above the first [[pieces]]" if misplaced else ""
            raise InputError(f"{error}{hint}") from None

    def _read_until(self, value: object, start: Fraction, where: str) -> Fraction:
        until = to_fraction(value, where)
        if until <= start:
            raise InputError(
                f"{where}: {readable_text(until)} must come after the piece's start, {readable_text(start)}"
            )
        if until > self.horizon:
            raise InputError(f"{where}: {readable_text(until)} is beyond T = {readable_text(self.horizon)}")
        return until

    def _read_data(self, table: Mapping[str, object], prefix: str) -> dict[str, Any]:
        data: dict[str, Any] = {}
        for key, axis in self.axes.items():
            if (value := table.get(key)) is None:
                continue
            if key in _COST_KEYS:
                data[key] = to_costs(value, prefix + key, axis, self.notation)
            else:
                data[key] = to_vector(value, prefix + key, axis)
        return data

    @staticmethod
    def _piece(start: Fraction, until: Fraction, data: Mapping[str, Any], prefix: str) -> Piece:
        if data["b"] is None:
            raise InputError(f"{prefix}b: is missing; H needs b, at the top level or in every piece")
        return Piece(start, until, **data)

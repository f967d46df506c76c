"""Sparse Gaussian elimination over the rationals.

Any nonzero is a safe pivot in exact arithmetic, so the order is chosen for sparsity alone: singleton columns
and rows first, which cause no fill and make up most of an LP basis, then Markowitz's rule on what is left.
"""

from collections.abc import Callable, Iterator, Mapping
from heapq import heapify, heappop, heappush

from flint import fmpq

from exactfsclp._deadline import Deadline
from exactfsclp.lp._program import Column

# Row, column, pivot, the rest of the pivot row by column, and the multipliers of the other rows.
Step = tuple[int, int, fmpq, dict[int, fmpq], Column]


def eliminate(columns: Mapping[int, Column], height: int, deadline: Deadline) -> list[Step]:
    """The steps that reduce a largest independent set of the columns, which have no zero entries."""
    matrix = _ActiveMatrix(columns, height)
    steps = [*matrix.singleton_columns(), *matrix.singleton_rows()]
    for step in matrix.nucleus():
        deadline.check()
        steps.append(step)
    return steps


class _ActiveMatrix:
    """The entries not yet eliminated: values by row, and the pattern by column."""

    def __init__(self, columns: Mapping[int, Column], height: int) -> None:
        self.rows: list[dict[int, fmpq]] = [{} for _ in range(height)]
        self.patterns: dict[int, set[int]] = {}
        rows = self.rows
        for j, column in columns.items():
            pattern = self.patterns[j] = set()
            for i, value in column:
                rows[i][j] = value
                pattern.add(i)

    def singleton_columns(self) -> Iterator[Step]:
        rows, patterns = self.rows, self.patterns
        queue = [j for j, pattern in patterns.items() if len(pattern) == 1]
        for j in queue:
            if patterns[j]:
                i = patterns[j].pop()
                row, rows[i] = rows[i], {}
                pivot = row.pop(j)
                for k in row:
                    pattern = patterns[k]
                    pattern.remove(i)
                    if len(pattern) == 1:
                        queue.append(k)
                yield i, j, pivot, row, ()

    def singleton_rows(self) -> Iterator[Step]:
        rows = self.rows
        queue = [i for i, row in enumerate(rows) if len(row) == 1]
        for i in queue:
            if rows[i]:
                step = self._pivot(i, next(iter(rows[i])))
                queue.extend([k for k, _ in step[4] if len(rows[k]) == 1])
                yield step

    def nucleus(self) -> Iterator[Step]:
        """Pivot in the shortest column or the shortest row, whichever promises less fill."""
        rows, patterns = self.rows, self.patterns
        by_column = [(len(pattern), j) for j, pattern in patterns.items() if pattern]
        by_row = [(len(row), i) for i, row in enumerate(rows) if row]
        heapify(by_column)
        heapify(by_row)
        while (j := _shortest(by_column, lambda k: len(patterns[k]))) is not None:
            i = min(patterns[j], key=lambda k: len(rows[k]))
            fill = (len(rows[i]) - 1) * (len(patterns[j]) - 1)
            if fill > 1 and (other_i := _shortest(by_row, lambda k: len(rows[k]))) is not None:
                other_j = min(rows[other_i], key=lambda k: len(patterns[k]))
                if (len(rows[other_i]) - 1) * (len(patterns[other_j]) - 1) < fill:
                    i, j = other_i, other_j
            step = self._pivot(i, j)
            for k in step[3]:
                heappush(by_column, (len(patterns[k]), k))
            for k, _ in step[4]:
                heappush(by_row, (len(rows[k]), k))
            yield step

    def _pivot(self, i: int, j: int) -> Step:
        rows, patterns = self.rows, self.patterns
        row, rows[i] = rows[i], {}
        for k in row:
            patterns[k].remove(i)
        pivot = row.pop(j)
        multipliers = []
        for other in patterns[j]:
            target = rows[other]
            multiplier = target.pop(j) / pivot
            multipliers.append((other, multiplier))
            for k, value in row.items():
                if k not in target:
                    target[k] = -multiplier * value
                    patterns[k].add(other)
                elif entry := target[k] - multiplier * value:
                    target[k] = entry
                else:
                    del target[k]
                    patterns[k].remove(other)
        patterns[j].clear()
        return i, j, pivot, row, multipliers


def _shortest(heap: list[tuple[int, int]], length: Callable[[int], int]) -> int | None:
    """The shortest nonempty line, after dropping the heap's outdated entries."""
    while heap:
        recorded, line = heap[0]
        if recorded and recorded == length(line):
            return line
        heappop(heap)
    return None

"""Gauss–Jordan elimination of a triangular system, as row operations that can be done and undone."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpz

Row: TypeAlias = dict[int, fmpz | fmpq]
"""Entries by column. A zero may be left out."""

_ZERO = fmpz(0)


class RowOperation(NamedTuple):
    """Where ``target`` is the pivot's own row, divide it by ``factor``. Else subtract ``factor`` times that row."""

    target: int
    pivot: int
    factor: fmpz | fmpq

    @property
    def is_scaling(self) -> bool:
        return self.target == self.pivot


def _operations(rows: Sequence[Row]) -> Iterator[RowOperation]:
    """From the last pivot to the first. A pivot's row is then 0 but for the pivot and the right-hand side, so an
    operation changes just two entries, and each factor is still the entry that the matrix started with.
    """
    for pivot in reversed(range(len(rows))):
        for target in range(pivot, -1, -1):
            if factor := rows[target].get(pivot):
                yield RowOperation(target, pivot, factor)


class Elimination:
    """One matrix, moved to and fro along its operations.

    >>> elimination = Elimination([{0: fmpz(1), 1: fmpz(1), 2: fmpz(1)}, {1: fmpz(2), 2: fmpz(1)}])
    >>> elimination.seek(len(elimination.operations))
    >>> elimination.right_side()
    [1/2, 1/2]
    """

    def __init__(self, rows: Sequence[Row]) -> None:
        self.operations = list(_operations(rows))
        self._rows = [dict(row) for row in rows]
        self._done = 0

    def entry(self, row: int, column: int) -> fmpz | fmpq:
        return self._rows[row].get(column, _ZERO)

    def right_side(self) -> list[fmpq]:
        return [fmpq(self.entry(row, len(self._rows))) for row in range(len(self._rows))]

    def seek(self, done: int) -> None:
        """Stand after that many operations."""
        for operation in self.operations[self._done : done]:
            self._apply(operation, 1)
        for operation in reversed(self.operations[done : self._done]):
            self._apply(operation, -1)
        self._done = done

    def _apply(self, operation: RowOperation, direction: int) -> None:
        target, source = self._rows[operation.target], self._rows[operation.pivot]
        if operation.is_scaling:
            scale = fmpq(operation.factor) ** -direction
            self._rows[operation.target] = {column: entry * scale for column, entry in target.items()}
            return
        factor = -operation.factor if direction > 0 else operation.factor
        for column, entry in source.items():
            if result := target.get(column, _ZERO) + factor * entry:
                target[column] = result
            else:
                target.pop(column, None)

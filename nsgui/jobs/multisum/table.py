"""A multi-sum's exact values over a range of n, and the points of their plot."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq

from nsgui.api.typed import read_integer
from nsgui.core.errors import InputError, LimitError, NestedSumError, UnsupportedError
from nsgui.jobs.grid import built
from nsgui.jobs.multisum.axes import axis_title, plot_origin
from nsgui.jobs.multisum.problem import Problem
from nsgui.jobs.protocol import Report
from nsgui.notation.digits import abbreviate, approximate
from nsgui.notation.grid import Entry, Layout, StoredGrid, cell_text, short_digits
from nsgui.notation.heat import signed_log

MOST_ROWS = 10_000
_MOST_POINTS = 1000
_LABEL_DIGITS = 20
_SHOWN_CHARACTERS = 30
_LONG_NUMBER = re.compile(r"(\d{3})\d{2,}(\d{3})")


class Sample(NamedTuple):
    """A value for a plot, with log₁₀ of its size, since the value itself may not fit in a float."""

    x: int
    value: complex
    log: float | None
    note: str


class ValueGrid(StoredGrid):
    """The exact value and a decimal for each n. On screen, a long value loses its middle and not its exactness."""

    def __init__(self, parameter: str, quantity: str, arguments: range) -> None:
        self.quantity, self.arguments = quantity, arguments
        self.origin = plot_origin(arguments[0])
        self.samples: list[Sample] = []
        self._rows: list[tuple[Entry, str]] = []
        self._poles: dict[int, str] = {}
        labels = [short_digits(n, _LABEL_DIGITS) for n in arguments]
        super().__init__(Layout(parameter, labels, ["exact", "approximate"]), self._rows)

    def add(self, exact: Entry, decimal: str, point: complex) -> None:
        row = len(self._rows)
        self._rows.append((exact, decimal))
        size = abs(point)
        log = signed_log(exact)[1] if isinstance(exact, fmpq) else math.log10(size or 1)
        note = f"{self.layout.corner} = {self.layout.rows[row]}:  {self.quantity} ≈ {decimal}"
        self.samples.append(Sample(self.arguments[row] - self.origin, point, log if exact else None, note))

    def add_undefined(self, reason: str) -> None:
        self._poles[len(self._rows)] = reason
        self._rows.append(("undefined", ""))

    def shown(self, row: int, column: int) -> tuple[str, str]:
        entry = self.entry(row, column)
        if isinstance(entry, str):
            text = entry if column else abbreviate(_LONG_NUMBER.sub(r"\1…\2", entry), _SHOWN_CHARACTERS // 2)
            return text.replace("-", "−"), self._poles.get(row) or abbreviate(entry, 200) * (text != entry)
        value, tip = fmpq(entry), cell_text(entry)[1]
        if value.q == 1:
            return short_digits(value.p, 11), tip
        return f"{short_digits(value.p, 4)}/{short_digits(value.q, 4)}", tip

    def is_faint(self, row: int, column: int) -> bool:
        return row in self._poles


@dataclass(frozen=True, slots=True)
class TableSource:
    problem: Problem
    first: str
    last: str

    def build(self) -> ValueGrid:
        from nsgui.notation.spelled import ValueText, simplest

        live = self.problem.converted()
        if (parameter := live.conversion.parameter) is None:
            raise UnsupportedError("This has no parameter, so it has just one value and no table.")
        arguments = self._arguments(parameter)
        grid = ValueGrid(parameter, "S" if live.identity is None else "left − right", arguments)
        for value in live.conversion.values(arguments):
            if isinstance(value, NestedSumError):
                grid.add_undefined(value.message)
            elif isinstance(number := simplest(value), fmpq):
                decimal = approximate(number)
                grid.add(number, decimal, float(decimal))
            else:
                text = ValueText.of(number)
                grid.add(text.plain(), text.approximate, text.point)
        return grid

    def _arguments(self, parameter: str) -> range:
        first = read_integer(self.first, f"The first {parameter}")
        last = read_integer(self.last, f"The last {parameter}")
        if last < first:
            raise InputError(f"The last {parameter} is below the first. The range must run upward.")
        if last - first > MOST_ROWS:
            raise LimitError(f"A table spans {MOST_ROWS:,} values at most. Choose a shorter range.")
        return range(first, last + 1)


@dataclass(frozen=True, slots=True)
class TableOutline:
    layout: Layout
    x_title: str
    quantity: str
    samples: list[Sample]


@dataclass(frozen=True, slots=True)
class OpenTable:
    source: TableSource

    def run(self, _: Report) -> TableOutline:
        grid = built(self.source)
        layout = grid.layout
        title = axis_title(layout.corner, grid.origin)
        stride = (1 + len(grid.samples) // _MOST_POINTS) | 1  # Odd, so that alternation still shows.
        return TableOutline(layout, title, grid.quantity, grid.samples[::stride])

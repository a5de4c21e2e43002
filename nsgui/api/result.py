"""What `nsgui.convert` returns."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq, fmpz

from nsgui.api.arguments import as_integer
from nsgui.core.cyclotomic import Scalar, scalar_expression
from nsgui.core.errors import InputError, LimitError, PoleError
from nsgui.core.expression import Expression
from nsgui.core.multisum.conversion import Conversion
from nsgui.core.multisum.identities import Verdict
from nsgui.core.nested.work import limited
from nsgui.core.rationals import to_python
from nsgui.notation.digits import abbreviate
from nsgui.notation.latex import to_latex
from nsgui.notation.mathematica import to_mathematica
from nsgui.notation.plain import to_plain
from nsgui.notation.to_sympy import to_sympy

MOST_EARLY_VALUES = 100

_EARLY_STEPS = 1_000_000
_MOST_NOTED_VALUES = 12


class Result:
    """A multi-sum as a formula in nested sums. ``str`` gives plain text that reads back in."""

    def __init__(
        self,
        conversion: Conversion,
        reading_notes: tuple[str, ...] = (),
        expression: Expression | None = None,
    ) -> None:
        self._conversion, self._reading_notes = conversion, reading_notes
        self._expression = expression or conversion.expression

    @property
    def parameter(self) -> str | None:
        """The name that no sum binds."""
        return self._conversion.parameter

    @property
    def valid_from(self) -> int:
        """The formula holds for parameter values from here on. It is never below 0."""
        return self._conversion.valid_from

    @property
    def checked_at(self) -> tuple[int, ...]:
        """The parameter values at which the formula was checked against plain loops."""
        return self._conversion.formula.checked_at if self._conversion.formula else ()

    @property
    def early_values(self) -> dict[int, int | Fraction | Any | None]:
        """The values from 0 up to `valid_from`, with None for a pole: the first 100 at most."""
        return {
            n: None if isinstance(value, PoleError) else _exported(value) for n, value in self._early.items()
        }

    @cached_property
    def _early(self) -> dict[int, Scalar | PoleError]:
        arguments, found = range(min(self.valid_from, MOST_EARLY_VALUES)), {}
        with suppress(LimitError), limited(_EARLY_STEPS):
            for n, value in zip(arguments, self._conversion.values(arguments), strict=True):
                found[n] = value
        return found

    @property
    def notes(self) -> tuple[str, ...]:
        """What to show beside the formula: how the text was read, where the formula starts, and poles."""
        return (*self._reading_notes, *self._start_notes(), *_pole_notes(self._conversion))

    def _start_notes(self) -> list[str]:
        if not self.valid_from:
            return []
        name, shown = self.parameter, list(self._early.items())[:_MOST_NOTED_VALUES]
        values = [
            f"{'undefined' if isinstance(x, PoleError) else _short(x)} at {name} = {n}" for n, x in shown
        ]
        more = ", …" if len(shown) < self.valid_from else "."
        return [
            f"The formula holds for {name} ≥ {fmpz(self.valid_from)}. The sum is {', '.join(values)}{more}"
        ]

    def at(self, n: int | None = None) -> int | Fraction | Any:
        """The exact value at any integer, below `valid_from` too. An irrational one is a SymPy expression."""
        return _exported(self._value(n, "at(5)"))

    def decimal(self, digits: int, *, at: int | None = None) -> str:
        """The value, correctly rounded to so many significant digits."""
        from nsgui.core.constants import Exact, decimal

        count = as_integer(digits, "digits")
        return decimal(Exact(self._value(at, f"decimal({fmpz(count)}, at=5)")), count).text

    def _value(self, n: int | None, example: str) -> Scalar:
        if n is None and self.parameter is not None:
            raise InputError(f"The sum depends on {self.parameter}. Give its value, as in {example}.")
        return self._conversion.at(0 if n is None else as_integer(n, self.parameter or "n"))

    def with_roots_of_unity(self) -> Result:
        """The same result as one formula, with roots of unity in place of residue classes."""
        return Result(self._conversion, self._reading_notes, self._conversion.with_roots_of_unity())

    def to_sympy(self) -> Any:
        """Stock SymPy: nested sums are written out as `Sum`, and residue classes as `Piecewise`."""
        return to_sympy(self._expression)

    def to_latex(self) -> str:
        return to_latex(self._expression)

    def to_mathematica(self) -> str:
        return to_mathematica(self._expression)

    def __str__(self) -> str:
        return to_plain(self._expression)

    def __repr__(self) -> str:
        return f"<Result {self}>"

    def _repr_latex_(self) -> str:
        return f"${self.to_latex()}$"


class Identity:
    """The verdict on ``left = right``. It is true if the two are equal from some parameter value on."""

    def __init__(self, verdict: Verdict, reading_notes: tuple[str, ...] = ()) -> None:
        self._verdict, self._reading_notes = verdict, reading_notes
        self.difference = Result(verdict.difference, reading_notes)
        """left − right."""

    @property
    def holds(self) -> bool:
        return self._verdict.counterexample is None

    @property
    def valid_from(self) -> int | None:
        """From here on the equation is proved. None if it is false."""
        return self.difference.valid_from if self.holds else None

    @property
    def fails_at(self) -> int | None:
        """A parameter value at which a false equation fails."""
        return self._verdict.counterexample.n if self._verdict.counterexample else None

    @property
    def notes(self) -> tuple[str, ...]:
        """How the text was read, and where a side has a pole."""
        return (*self._reading_notes, *_pole_notes(self._verdict.difference))

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        difference, example = self._verdict.difference, self._verdict.counterexample
        if example is not None:
            place = "" if example.n is None else f" at {difference.parameter} = {fmpz(example.n)}"
            left, right = _short(example.left), _short(example.right)
            return f"False{place}: the left side is {left} and the right side is {right}."
        if difference.formula is None:
            return "True."
        proviso = " at which both sides are defined" if difference.formula.gaps else ""
        return f"True for every {difference.parameter} ≥ {fmpz(difference.valid_from)}{proviso}."

    def __repr__(self) -> str:
        return f"<Identity {self}>"


def _pole_notes(conversion: Conversion) -> list[str]:
    error = conversion.poles and conversion.poles.first_error()
    return [error.message] if error else []


def _exported(value: Scalar) -> int | Fraction | Any:
    return to_python(value) if isinstance(value, fmpq) else to_sympy(scalar_expression(value))


def _short(value: Scalar) -> str:
    return abbreviate(to_plain(scalar_expression(value)), 60)

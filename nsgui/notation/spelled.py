"""A formula or an exact value in every output language, as plain data that is cheap to send, show and copy."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from nsgui.core.cyclotomic import Scalar, scalar_expression
from nsgui.core.expression import Equation, Expression
from nsgui.notation.exact import ExactText
from nsgui.notation.latex import to_latex
from nsgui.notation.mathematica import to_mathematica
from nsgui.notation.plain import to_plain
from nsgui.notation.python import to_python_source

SCREEN_CHARACTERS = 1500


@dataclass(frozen=True, slots=True)
class FormulaText:
    plain: str
    latex: str
    mathematica: str
    sympy: str
    """Python source, for use after ``from sympy import *``."""
    screen_latex: str
    """LaTeX that is shortened if it is long: for display only."""

    @classmethod
    def of(cls, tree: Expression | Equation) -> FormulaText:
        latex = to_latex(tree)
        screen = latex if len(latex) <= SCREEN_CHARACTERS else to_latex(tree, SCREEN_CHARACTERS)
        return cls(to_plain(tree), latex, to_mathematica(tree), to_python_source(tree), screen)


@dataclass(frozen=True, slots=True)
class ValueText:
    """An exact value: ``rational`` if it is one, and else ``irrational``."""

    rational: ExactText | None
    irrational: FormulaText | None
    approximate: str
    """Ten significant digits, correctly rounded."""
    point: complex
    """For plots. A part too large for a float is infinite."""

    @classmethod
    def of(cls, value: Scalar) -> ValueText:
        from nsgui.core.constants import Exact, decimal

        if isinstance(value, fmpq):
            exact = ExactText.of(value)
            return cls(exact, None, exact.approximate, complex(float(exact.approximate)))
        text = decimal(Exact(value), 10).text
        return cls(
            None,
            FormulaText.of(scalar_expression(value)),
            text,
            complex(text.replace("*I", "j").replace(" ", "")),
        )

    def plain(self) -> str:
        if self.rational is not None:
            return self.rational.plain()
        assert self.irrational is not None
        return self.irrational.plain

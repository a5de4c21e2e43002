"""Deciding ``left = right``, by reducing the difference to its normal form."""

from dataclasses import dataclass

from nsgui.core import expression as ex
from nsgui.core.cyclotomic import Scalar
from nsgui.core.errors import LimitError, PoleError
from nsgui.core.multisum.conversion import Conversion, convert_tree, exact_value
from nsgui.core.multisum.derivation import Recorder
from nsgui.core.nested.work import limited

_MOST_TRIED = 5000


@dataclass(frozen=True, slots=True)
class Counterexample:
    n: int | None
    """None if the equation has no parameter."""
    left: Scalar
    right: Scalar


@dataclass(frozen=True, slots=True)
class Verdict:
    """Without a counterexample, the sides are proved equal from ``difference.valid_from`` on, but for poles."""

    difference: Conversion
    counterexample: Counterexample | None


def decide(equation: ex.Equation, signed: bool = False, recorder: Recorder | None = None) -> Verdict:
    """Prove the equation for all large n, or find an n at which it fails and beyond which it fails again."""
    difference = convert_tree(ex.Add((equation.left, ex.Negate(equation.right))), signed, recorder)
    difference.require_formula()
    if not (difference.formula.normal.terms if difference.formula else difference.constant):
        return Verdict(difference, None)
    values = {} if difference.parameter is None else {difference.parameter: _first_nonzero(difference)}
    with limited():
        left, right = (exact_value(side, signed, values) for side in (equation.left, equation.right))
    return Verdict(difference, Counterexample(next(iter(values.values()), None), left, right))


def _first_nonzero(difference: Conversion) -> int:
    arguments = range(difference.valid_from, difference.valid_from + _MOST_TRIED)
    for n, value in zip(arguments, difference.values(arguments), strict=True):
        if value and not isinstance(value, PoleError):
            return n
    raise LimitError(
        f"The two sides differ, but not at the first {_MOST_TRIED:,} values, which is the limit of the search. "
        "Convert their difference to see it."
    )

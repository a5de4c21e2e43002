"""Small constructors for expression trees."""

from collections.abc import Collection, Iterator, Sequence
from itertools import chain, count

from flint import fmpq

from nsgui.core.errors import Span
from nsgui.core.expression import Add, Expression, Multiply, Name, NamedSum, Negate, Number, Power, Sum, walk
from nsgui.notation.limits import MAX_WEIGHT


def integer(value: int, span: Span | None = None) -> Number:
    return Number(fmpq(value), span=span)


def add(terms: Sequence[Expression], span: Span | None = None) -> Expression:
    """The sum of any number of terms."""
    if len(terms) > 1:
        return Add(tuple(terms), span=span)
    return terms[0] if terms else integer(0, span)


def multiply(factors: Sequence[Expression], span: Span | None = None) -> Expression:
    """The product of any number of factors."""
    if len(factors) > 1:
        return Multiply(tuple(factors), span=span)
    return factors[0] if factors else integer(1, span)


def small_integer(node: Expression) -> int | None:
    """The value of a written integer such as ``3`` or ``-2`` that fits a machine word, else None."""
    sign = 1
    while isinstance(node, Negate):
        sign, node = -sign, node.operand
    if isinstance(node, Number) and node.value.q == 1 and node.value.p.bit_length() < 63:
        return sign * int(node.value.p)
    return None


def all_names(node: Expression) -> set[str]:
    """Every name in ``node``, free or bound."""
    return {
        part.name if isinstance(part, Name) else part.index
        for part in walk(node)
        if isinstance(part, Name | Sum)
    }


def fresh_names(taken: Collection[str]) -> Iterator[str]:
    """Names for new indices, which capture none of ``taken``."""
    spellings = {name.replace("_", "") for name in taken}
    candidates = chain("ijkl", (f"i{number}" for number in count(1)))
    return (name for name in candidates if name not in spellings)


def harmonic_number_of(upper: Expression, order: Expression, span: Span | None = None) -> Expression:
    """The sum of 1/i^order for i = 1..upper.

    Only a positive order makes an H-sum: in H, a negative weight would mean alternating signs.
    """
    weight = small_integer(order)
    if weight is not None and 1 <= weight <= MAX_WEIGHT:
        return NamedSum("H", upper, (weight,), span=span)
    index = next(fresh_names(all_names(upper) | all_names(order)))
    exponent = Negate(order, span=span) if weight is None else integer(-weight, span)
    return Sum(Power(Name(index, span=span), exponent, span=span), index, integer(1, span), upper, span=span)

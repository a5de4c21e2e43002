"""A sum with large numbers for bounds, as one value of a sum with a parameter."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from nsgui.core.errors import NestedSumError
from nsgui.core.evaluation.rational import quick_value
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import all_names, fresh_names, linear_tree, powers_in, with_children

_SMALL = 12


class General(NamedTuple):
    """The sum is ``tree`` where ``parameter`` is ``value``."""

    tree: ex.Expression
    parameter: str
    value: int


def with_parameter(tree: ex.Expression, *, in_summands: bool = False) -> General | None:
    """Write each large bound or added constant as a·N + b with small a and b, for the N that suits the most.

    N is taken from the bounds, and with ``in_summands`` from the arguments and exponents that hold a name too.
    """
    places = (place for node in ex.walk(tree) for place in _places(node, in_summands))
    constants = (_integer(node) or 0 for place in places for node in _added_parts(place))
    slopes = [slope for node in ex.walk(tree) for slope in _slopes(node)] if in_summands else []
    sizes = {abs(x) for x in (*constants, *(_integer(slope) or 0 for slope in slopes)) if abs(x) > 2 * _SMALL}
    if not sizes:
        return None
    candidates = [max(sizes) // parts for parts in range(1, _SMALL + 1) if max(sizes) > 2 * _SMALL * parts]
    value = max(candidates, key=lambda size: sum(_multiple(other, size) is not None for other in sizes))
    taken = all_names(tree)
    name = next(x for x in chain("NML", fresh_names(taken)) if x not in taken)

    def rewritten(node: ex.Expression, is_added: bool = False) -> ex.Expression:
        constant = _integer(node)
        if constant is not None:
            times = _multiple(constant, value) if is_added else None
            return (
                replace(linear_tree([(times, ex.Name(name))], constant - times * value), span=node.span)
                if times
                else node
            )
        chosen = (*_places(node, in_summands), *slopes)
        return with_children(
            node,
            lambda child: rewritten(
                child, isinstance(node, ex.Add | ex.Call) or any(child is place for place in chosen)
            ),
        )

    general = rewritten(tree)
    return General(general, name, value) if name in ex.free_names(general) else None


def has_large_constants(node: ex.Expression, matters: bool = False) -> bool:
    """Whether a bound, a denominator with a name or a function's argument has a large number in it."""
    if not ex.free_names(node) and not isinstance(node, ex.Sum):
        return matters and abs(_integer(node) or 0) > 2 * _SMALL
    match node:
        case ex.Sum(body, _, lower, upper):
            return has_large_constants(body) or any(has_large_constants(x, True) for x in (lower, upper))
        case ex.Divide(top, bottom) if not matters:
            factors = (factor for factor, _ in powers_in(bottom) if ex.free_names(factor))
            return has_large_constants(top) or any(has_large_constants(factor, True) for factor in factors)
        case ex.Power(base, exponent):
            return bool(ex.free_names(base)) and has_large_constants(
                base, matters or (_integer(exponent) or 0) < 0
            )
    inside = matters or isinstance(node, ex.Call | ex.NamedSum)
    return any(has_large_constants(child, inside) for child in ex.children(node))


def has_roots_of_unity(tree: ex.Expression) -> bool:
    """Whether it may hold some, so that many terms or a long formula may cancel to something short."""
    return any(isinstance(node, ex.Constant) and node.name in ("pi", "I") for node in ex.walk(tree))


def _places(node: ex.Expression, in_summands: bool) -> tuple[ex.Expression, ...]:
    """Those of its children in which an added constant sets the amount of work."""
    match node:
        case ex.Iterated(lower=lower, upper=upper):
            return lower, upper
        case ex.NamedSum(upper=upper):
            return (upper,)
        case ex.Call(_, arguments) if in_summands and ex.free_names(node):
            return arguments
        case ex.Power(_, exponent) if in_summands and _integer(node) is None:
            return (exponent,)
        case ex.Divide(_, bottom) if in_summands and ex.free_names(bottom):
            return tuple(factor for factor, _ in powers_in(bottom) if isinstance(factor, ex.Add))
    return ()


def _slopes(node: ex.Expression) -> Iterator[ex.Expression]:
    """The factors beside a name in an angle or in a letter's exponent, and the divisor under a floor."""
    match node:
        case ex.Call("floor" | "ceiling", (ex.Divide(_, bottom),)):
            yield bottom
        case ex.Call("sin" | "cos" | "sinh" | "cosh", (part,)) if ex.free_names(part):
            yield from _factors(part)
        case ex.Power(base, part) if ex.free_names(base) and ex.free_names(part):
            yield from _factors(part)


def _factors(node: ex.Expression) -> Iterator[ex.Expression]:
    for term in _added_parts(node):
        yield from term.factors if isinstance(term, ex.Multiply) else ()


def _added_parts(node: ex.Expression) -> Iterator[ex.Expression]:
    if isinstance(node, ex.Add) and _integer(node) is None:
        for term in node.terms:
            yield from _added_parts(term)
    else:
        yield node


def _integer(node: ex.Expression) -> int | None:
    """The value of plain arithmetic on numbers, if it is whole."""
    with suppress(NestedSumError):
        if not ex.free_names(node) and (value := quick_value(node, {})) is not None and value.q == 1:
            return int(value.p)
    return None


def _multiple(constant: int, size: int) -> int | None:
    times = (2 * constant + size) // (2 * size)
    return times if abs(times) <= _SMALL and abs(constant - times * size) <= _SMALL else None

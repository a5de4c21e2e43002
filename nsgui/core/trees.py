"""Building and rewriting expression trees."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from flint import fmpq

from nsgui.core import expression as ex

_ONE = ex.Number(fmpq(1))


def number(value: int | fmpq) -> ex.Number:
    return ex.Number(fmpq(value))


def sum_of(terms: Iterable[ex.Expression]) -> ex.Expression:
    """The sum, with sums among the terms spliced in."""
    flat = [part for term in terms for part in (term.terms if isinstance(term, ex.Add) else (term,))]
    return ex.Add(tuple(flat)) if len(flat) > 1 else next(iter(flat), number(0))


def quotient_of(above: Iterable[ex.Expression], below: Iterable[ex.Expression] = ()) -> ex.Expression:
    """One product over another, without factors of 1."""
    top, bottom = ([factor for factor in factors if factor != _ONE] for factors in (above, below))
    product = ex.Multiply(tuple(top)) if len(top) > 1 else next(iter(top), _ONE)
    return ex.Divide(product, quotient_of(bottom)) if bottom else product


def power_of(base: ex.Expression, exponent: int) -> ex.Expression:
    return base if exponent == 1 else ex.Power(base, number(exponent))


def linear_tree(coefficients: Iterable[tuple[int, ex.Expression]], constant: int = 0) -> ex.Expression:
    """Σ coefficient·part + constant, starting with a positive term if there is one."""
    pairs = [pair for pair in (*coefficients, (constant, _ONE)) if pair[0]]
    first = next((place for place, (coefficient, _) in enumerate(pairs) if coefficient > 0), 0)
    pairs[: first + 1] = [*pairs[first : first + 1], *pairs[:first]]
    sizes = [(coefficient, quotient_of([number(abs(coefficient)), part])) for coefficient, part in pairs]
    return sum_of(size if coefficient > 0 else ex.Negate(size) for coefficient, size in sizes)


def with_children(node: ex.Expression, change: Callable[[ex.Expression], ex.Expression]) -> ex.Expression:
    """``node`` with ``change`` applied to each expression directly below it."""
    parts = tuple([change(child) for child in ex.children(node)])
    match node:
        case ex.Add() | ex.Multiply():
            return type(node)(parts, span=node.span)
        case ex.Negate():
            return replace(node, operand=parts[0])
        case ex.Divide() | ex.Power():
            return type(node)(parts[0], parts[1], span=node.span)
        case ex.Call():
            return replace(node, arguments=parts)
        case ex.Sum():
            return replace(node, body=parts[0], lower=parts[1], upper=parts[2])
        case ex.NamedSum():
            return replace(node, upper=parts[0], bases=parts[1:])
        case ex.ByResidue():
            return replace(node, selector=parts[0], branches=parts[1:])
    return node


def with_values(node: ex.Expression, values: Mapping[str, int]) -> ex.Expression:
    """``node`` with numbers for these free names."""
    if isinstance(node, ex.Name) and node.name in values:
        return ex.Number(fmpq(values[node.name]), span=node.span)
    if isinstance(node, ex.Sum):
        inner = {name: value for name, value in values.items() if name != node.index}
        lower, upper = with_values(node.lower, values), with_values(node.upper, values)
        return replace(node, body=with_values(node.body, inner), lower=lower, upper=upper)
    return with_children(node, lambda child: with_values(child, values))


def index_names(taken: Iterable[str], count: int) -> list[str]:
    """So many names for new indices."""
    spellings = {name.replace("_", "") for name in taken}
    candidates = [*"ijkl", *(f"i{place}" for place in range(1, count + len(spellings) + 1))]
    return [name for name in candidates if name not in spellings][:count]


def written_size(node: ex.Expression) -> int:
    """Roughly how many signs it takes to write ``node``."""
    return sum(
        1 + (part.value.p.bit_length() + part.value.q.bit_length()) // 5 if isinstance(part, ex.Number) else 1
        for part in ex.walk(node)
    )

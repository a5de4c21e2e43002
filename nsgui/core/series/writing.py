"""Values as trees, the way people write them: factored or collected, whichever is shorter, with powers joined.

>>> from nsgui.core.series.powers import power
>>> from nsgui.notation.printing.plain import to_plain
>>> symbols = Symbols()
>>> x, n = symbols.name("x"), symbols.name("n")
>>> to_plain(tree_of(symbols, power(symbols, x + 1, n) * n / (2 * x + 2)))
'n*(x + 1)^(n - 1)/2'
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import wraps
from typing import TypeVar, cast

from flint import acb, ctx, fmpq

from nsgui.core.budget import spend
from nsgui.core.errors import NestedSumError
from nsgui.core.evaluation.balls import Balls
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import number, power_of, quotient_of, sum_of, written_size
from nsgui.core.series.symbols import (
    Symbols,
    Value,
    content,
    looks_negative,
    monomial,
    monomials,
    whole_number,
)
from nsgui.core.telescoping.letters import constant_term

_HALF = fmpq(1, 2)
_SIGN_BITS = 64
_STEPS_A_TERM = 30
_T = TypeVar("_T")


def _remembered(function: Callable[[Symbols, Value], _T]) -> Callable[[Symbols, Value], _T]:
    """The same factors come up in every form that is tried."""

    @wraps(function)
    def remembering(symbols: Symbols, value: Value) -> _T:
        key = function.__name__, len(symbols.variables), value
        if key not in symbols.written:
            spend(_STEPS_A_TERM * len(value.numerator))
            symbols.written[key] = function(symbols, value)
        return cast(_T, symbols.written[key])

    return remembering


@_remembered
def tree_of(symbols: Symbols, value: Value) -> ex.Expression:
    if (rational := value.rational) is not None:
        return number(rational)
    if not value.denominator.is_one() or len(value.numerator) > 1:
        return min(_forms(symbols, value), key=_length)
    return _factored(symbols, value)


def ball_of(symbols: Symbols, value: Value) -> acb:
    """For a value without names, at the working precision."""
    return acb(Balls().compile(_factored(symbols, value))({}))


def _length(tree: ex.Expression) -> int:
    """Of two forms that are as long, the one that does not start with a minus sign."""
    return 2 * written_size(tree) + isinstance(tree, ex.Negate)


def _forms(symbols: Symbols, value: Value) -> Iterable[ex.Expression]:
    yield _factored(symbols, value)
    if len(groups := _groups(symbols, symbols.field(value.numerator))) > 1:
        yield _joined(_factored(symbols, part / value.denominator) for part in groups)
    if value.denominator.is_one():
        yield _polynomial(symbols, value)


def _is_function(symbols: Symbols, place: int) -> bool:
    return symbols.name_at(place) is None and not symbols.is_radical(place)


def _joined(terms: Iterable[ex.Expression]) -> ex.Expression:
    """The sum, starting with a positive term if there is one."""
    parts = [part for term in terms for part in (term.terms if isinstance(term, ex.Add) else (term,))]
    first = next((place for place, part in enumerate(parts) if not _is_negative(part)), 0)
    return sum_of([parts[first], *parts[:first], *parts[first + 1 :]])


def _is_negative(tree: ex.Expression) -> bool:
    return isinstance(tree, ex.Negate) or (isinstance(tree, ex.Number) and tree.value < 0)


@_remembered
def _ordered(symbols: Symbols, polynomial: Value) -> list[tuple[fmpq, dict[int, int]]]:
    """Functions first. Then falling powers, or rising ones in the variable of a power series."""
    terms = list(monomials(polynomial.numerator))
    is_rising = not symbols.variables.isdisjoint(polynomial.places)

    def rank(term: tuple[fmpq, dict[int, int]]) -> tuple[object, ...]:
        powers = term[1]
        has_function = any(_is_function(symbols, place) for place in powers)
        size = sum(power for place, power in powers.items() if not is_rising or place in symbols.variables)
        names = sorted((symbols.name_at(place) or "", -power) for place, power in powers.items())
        if is_rising:
            return size, has_function, -sum(powers.values()), names
        return not has_function, -size, names

    return sorted(terms, key=rank)


def starts_negative(symbols: Symbols, value: Value) -> bool:
    """Whether it is written with a minus sign in front. Of a value and its negative, just one is."""
    parts = (symbols.field(part) for part in (value.numerator, value.denominator))
    return bool(value) and sum(_ordered(symbols, part)[0][0] < 0 for part in parts) == 1


@_remembered
def _is_turned(symbols: Symbols, factor: Value) -> bool:
    """Whether to write the factor's negative: a real number is written as a positive one."""
    if len(factor.numerator) > 1 and symbols.is_number(factor):
        with suppress(NestedSumError), ctx.workprec(_SIGN_BITS):
            if (ball := acb(Balls().compile(_polynomial(symbols, factor))({}))).imag.is_zero():
                return bool(ball.real < 0)
    return starts_negative(symbols, factor)


@_remembered
def _polynomial(symbols: Symbols, polynomial: Value) -> ex.Expression:
    letters = symbols.field.letters
    return _joined(
        _product(symbols, size, [(letters[place], power) for place, power in reversed(powers.items())])
        for size, powers in _ordered(symbols, polynomial)
    )


@_remembered
def _factored(symbols: Symbols, value: Value) -> ex.Expression:
    if not value:
        return number(0)
    size, parts = value.factors()
    parts.sort(key=lambda part: (len(part[0].numerator), [-place for place in part[0].places]))
    return _product(symbols, size, parts)


def _product(symbols: Symbols, size: fmpq, parts: list[tuple[Value, int]]) -> ex.Expression:
    """size·Π factor^count, for irreducible factors."""
    powers: dict[Value, Value] = {}
    exponential, plain = symbols.zero, {}
    for factor, count in parts:
        atom = symbols.atom_of(factor)
        if atom is not None and atom.kind == "power":
            base, exponent = atom.arguments
            powers[base] = powers.get(base, symbols.zero) + exponent * count
        elif atom is not None and atom.kind in ("exp", "phase"):
            exponential += atom.arguments[0] * count * (symbols.i if atom.kind == "phase" else 1)
        else:
            plain[factor] = count
    gammas = _gammas(symbols, plain)
    for factor in list(plain):
        for sign in (1, -1):
            if factor in plain and factor * sign in powers:
                size *= sign ** (plain[factor] % 2)
                powers[factor * sign] += plain.pop(factor)
    turned = {factor for factor in plain if _is_turned(symbols, factor)}
    size *= (-1) ** (sum(plain[factor] for factor in turned) % 2)
    if size < 0 and (factor_to_turn := _mixed_factor(symbols, plain)) is not None:
        size, turned = -size, turned ^ {factor_to_turn}
    sized = [(_factor(symbols, -factor if factor in turned else factor), c) for factor, c in plain.items()]
    above, below = _powers(symbols, powers)
    first = [pair for pair in sized if isinstance(pair[0], ex.Name | ex.Constant)]
    rest = sorted((pair for pair in sized if pair not in first), key=lambda p: not isinstance(p[0], ex.Add))
    for side, sign in ((above, 1), (below, -1)):
        start, end = (
            [power_of(x, c * sign) for x, c in group if c * sign > 0] for group in (first, rest + gammas)
        )
        roots = [tree for tree in side if not ex.free_names(tree)]
        side[:] = [*roots, *start, *(tree for tree in side if tree not in roots), *end]
    if exponential:
        above.append(
            ex.Constant("E") if exponential == 1 else ex.Call("exp", (tree_of(symbols, exponential),))
        )
    if not above and not below:
        return number(size)
    tree = quotient_of([number(int(abs(size.p))), *above], [number(int(size.q)), *below])
    return ex.Negate(tree) if size < 0 else tree


def _mixed_factor(symbols: Symbols, plain: dict[Value, int]) -> Value | None:
    """A difference that can take a minus sign, by being turned round. Below the line, 1 − x stays as it is."""
    for factor, count in sorted(plain.items(), key=lambda pair: -pair[1]):
        signs = {coefficient > 0 for coefficient in factor.numerator.coeffs()}
        is_kept = symbols.is_number(factor) or (
            constant_term(factor) and symbols.variables & {*factor.places}
        )
        if len(signs) == 2 and (count == 1 or (count == -1 and not is_kept)):
            return factor
    return None


def _gammas(symbols: Symbols, plain: dict[Value, int]) -> list[tuple[ex.Expression, int]]:
    """Take the gamma functions out of ``plain``, with the linear factors that x·Γ(x) = Γ(x + 1) lets them absorb."""
    found: list[tuple[ex.Expression, int]] = []
    for factor in list(plain):
        if (atom := symbols.atom_of(factor)) is None or atom.kind != "gamma":
            continue
        (argument,), count = atom.arguments, plain.pop(factor)
        for step, offset in ((1, 0), (-1, -1)):
            while (
                abs(plain.get(argument + offset, 0)) >= abs(count)
                and plain[argument + offset] * count * step > 0
            ):
                plain[argument + offset] -= count * step
                argument += step
        is_factorial = symbols.is_whole(argument) and constant_term(argument) >= 1
        tree = ex.Call(
            "factorial" if is_factorial else "gamma", (tree_of(symbols, argument - int(is_factorial)),)
        )
        found.append((tree, count))
    for factor in [factor for factor, count in plain.items() if not count]:
        del plain[factor]
    return found


def _powers(symbols: Symbols, powers: dict[Value, Value]) -> tuple[list[ex.Expression], list[ex.Expression]]:
    """Those above the line and those below. Positive numbers with one exponent share it: √2·√3 is √6."""
    shared: dict[Value, Value] = {}
    pairs = []
    for base, exponent in powers.items():
        if (base.rational or 0) > 0:
            shared[exponent] = shared.get(exponent, symbols.one) * base
        elif exponent:
            pairs.append((base, exponent))
    sides: tuple[list[ex.Expression], list[ex.Expression]] = [], []
    for base, exponent in (*((base, exponent) for exponent, base in shared.items()), *pairs):
        is_below = looks_negative(exponent) and base != 0
        size = -exponent if is_below else exponent
        tree = _polynomial(symbols, base) if _is_primitive(base) else tree_of(symbols, base)
        if size == _HALF:
            sides[is_below].append(ex.Call("sqrt", (tree,)))
        else:
            count = whole_number(size)
            sides[is_below].append(
                ex.Power(tree, tree_of(symbols, size)) if count is None else power_of(tree, count)
            )
    return sides


def _is_primitive(value: Value) -> bool:
    return value.denominator.is_one() and len(value.numerator) == 2 and content(value.numerator) == 1


@_remembered
def _factor(symbols: Symbols, factor: Value) -> ex.Expression:
    if factor == symbols.k:
        return ex.Name(symbols.index)
    if (atom := symbols.atom_of(factor)) is None:
        forms = [_polynomial(symbols, factor)]
        if 1 < len(groups := _groups(symbols, factor)) < len(factor.numerator):
            forms.append(_joined(_factored(symbols, part) for part in groups))
        return min(forms, key=_length)
    return atom.tree or ex.Call(atom.kind, tuple(tree_of(symbols, part) for part in atom.arguments))


def _groups(symbols: Symbols, polynomial: Value) -> list[Value]:
    """The terms, collected by the functions in them."""
    groups: dict[tuple[tuple[int, int], ...], Value] = {}
    for coefficient, powers in _ordered(symbols, polynomial):
        key = tuple(pair for pair in powers.items() if _is_function(symbols, pair[0]))
        groups[key] = groups.get(key, symbols.zero) + monomial(powers) * coefficient
    return list(groups.values())

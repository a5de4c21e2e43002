"""Powers, roots and exponentials of values, split into atoms so that x^(n+1)/x^n and √6/√2 cancel.

All powers are principal. exp(iθ) stays a product of "phase" atoms while a series is summed, since these multiply
as they should; `elementary.real_form` turns them into sines and cosines at the end.

>>> symbols = Symbols()
>>> root = lambda x: power(symbols, symbols.field(x), symbols.one / 2)
>>> symbols.normal(root(-6) / root(2)) == symbols.i * root(3)
True
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from flint import fmpq, fmpz

from nsgui.core.functions.entry import Undefined
from nsgui.core.series.symbols import (
    Atom,
    Symbols,
    Value,
    content,
    looks_negative,
    monomial,
    monomials,
    whole_number,
)
from nsgui.core.telescoping.letters import constant_term

_MOST_MULTIPLIED = 64
_MOST_BITS = 20_000


def power(symbols: Symbols, base: Value, exponent: Value) -> Value:
    base, count = symbols.normal(base), whole_number(exponent)
    if not base and (rational := exponent.rational) is not None:
        if rational < 0:
            raise Undefined("divides by zero")
        return symbols.field(int(not rational))
    if base == 1 or (count is not None and base == -1):
        return base ** ((count or 0) % 2)
    if count is not None:
        height = max(c.height_bits() for c in base.numerator.coeffs())
        is_cheap = abs(count) <= _MOST_MULTIPLIED or (
            base.rational is not None and abs(count) * height < _MOST_BITS
        )
        return symbols.normal(base**count) if is_cheap else _atom(symbols, base, exponent)
    if not base:
        return symbols.atom(Atom("power", (base, exponent)))
    if (inner := _as_power(symbols, base, is_whole=symbols.is_whole(exponent))) is not None:
        return inner(exponent)
    size = content(base.numerator) / content(base.denominator)
    total, rest = symbols.one, base / size
    for prime, times in _primes(size):
        total *= _split(symbols, symbols.field(prime), exponent * times)
    return symbols.normal(total if rest == 1 else total * _split(symbols, rest, exponent))


def _as_power(symbols: Symbols, base: Value, *, is_whole: bool) -> Callable[[Value], Value] | None:
    """How to raise a base that is itself a power, where (b^e)^f is b^(e·f)."""
    atom = symbols.atom_of(base)
    if atom is not None and atom.kind == "exp" and (is_whole or atom.arguments[0].rational is not None):
        return lambda exponent: exponential(symbols, atom.arguments[0] * exponent)
    if atom is not None and atom.kind == "phase" and is_whole:
        return lambda exponent: phase(symbols, atom.arguments[0] * exponent)
    return None


def _primes(size: fmpq) -> Iterator[tuple[fmpz, int]]:
    for whole, sign in ((size.p, 1), (size.q, -1)):
        parts = whole.factor() if whole.bit_length() < 90 else whole.factor_smooth(15)
        yield from ((prime, sign * int(count)) for prime, count in parts)


def _split(symbols: Symbols, base: Value, exponent: Value) -> Value:
    fixed = constant_term(exponent)
    whole = int(fixed.floor()) if base.denominator.is_one() or fixed.q == 1 else 0
    total = power(symbols, base, symbols.field(whole))
    if part := fixed - whole:
        total *= _root(symbols, base, int(part.q)) ** int(part.p)
    for unit, count in _units(symbols, exponent - fixed):
        total *= _atom(symbols, base, unit) ** count
    return total


def _root(symbols: Symbols, base: Value, index: int) -> Value:
    if base == -1:
        return phase(symbols, symbols.pi / index)
    equation = (index, base) if base.denominator.is_one() else None
    return symbols.atom(Atom("power", (base, symbols.one / index)), equation)


def _atom(symbols: Symbols, base: Value, exponent: Value) -> Value:
    if looks_negative(exponent):
        return 1 / _atom(symbols, base, -exponent)
    is_sign = base == -1 and symbols.is_whole(exponent)
    return symbols.atom(Atom("power", (base, exponent)), (2, symbols.one) if is_sign else None)


def _units(symbols: Symbols, exponent: Value) -> Iterator[tuple[Value, int]]:
    """The exponent as a sum of small whole multiples of simpler ones."""
    if not exponent.denominator.is_one():
        yield (-exponent, -1) if looks_negative(exponent) else (exponent, 1)
        return
    for size, powers in monomials(exponent.numerator):
        count = int(size.p) if abs(size.p) <= _MOST_MULTIPLIED else 1 if size > 0 else -1
        yield monomial(powers) * (size / count), count


def exponential(symbols: Symbols, argument: Value) -> Value:
    """Of an argument in which i stands above the line only."""
    total, turned = symbols.one, symbols.zero
    if argument.denominator.degrees()[symbols.i.places[0]] <= 0:
        turned = symbols.field(argument.numerator // symbols.i.numerator) / argument.denominator
    for unit, count in _units(symbols, argument - turned * symbols.i):
        logarithms = [p for p in unit.places if p and symbols.atoms[p].kind == "log"]
        cofactor = unit / symbols.field.letters[logarithms[0]] if len(logarithms) == 1 else None
        if cofactor is not None and logarithms[0] not in cofactor.places:
            total *= power(symbols, symbols.atoms[logarithms[0]].arguments[0], cofactor * count)
        else:
            total *= symbols.atom(Atom("exp", (unit,))) ** count
    return total * phase(symbols, turned)


def phase(symbols: Symbols, angle: Value) -> Value:
    """exp(i·angle)."""
    total = symbols.one
    for unit, count in _units(symbols, symbols.normal(angle)):
        turns = unit / symbols.pi
        if (rational := turns.rational) is None and symbols.is_whole(turns):
            total *= power(symbols, -symbols.one, turns * count)
        elif rational is None:
            total *= symbols.atom(Atom("phase", (unit,))) ** count
        elif (quarters := 2 * rational * count).q == 1:
            total *= symbols.i ** int(quarters.p % 4)
        else:
            size = rational * count - 2 * ((rational * count + 1) / 2).floor()
            total *= symbols.atom(Atom("phase", (symbols.pi / size.q,))) ** int(size.p)
    return symbols.normal(total)


def turns_in(symbols: Symbols, angle: Value) -> fmpq:
    """The rational coefficient of π."""
    return constant_term(symbols.field(angle.numerator // symbols.pi.numerator) / angle.denominator)


def polar(symbols: Symbols, value: Value) -> tuple[Value, Value]:
    """(r, θ) with value = r·exp(iθ), where θ comes from the factors that are phases or i. It has no whole turn."""
    angle = symbols.zero
    for factor, count in value.factors()[1]:
        atom = symbols.atom_of(factor)
        if factor == symbols.i or (atom is not None and atom.kind == "phase"):
            value /= factor**count
            angle += (atom.arguments[0] if atom and atom.arguments else symbols.pi / 2) * count
    turns = turns_in(symbols, angle)
    if turns.q == 1:
        return value * (-1) ** int(turns.p % 2), angle - symbols.pi * turns
    return value, angle - symbols.pi * 2 * ((turns + 1) / 2).floor()


def some_root(symbols: Symbols, value: Value, index: int = 2) -> Value:
    """Any one root, as simple as can be: that of −4x² is 2ix."""
    if not value:
        return value
    size, parts = symbols.normal(value).factors()
    outside, inside = symbols.one, [symbols.field(abs(size)), symbols.one]
    for factor, count in parts:
        atom = symbols.atom_of(factor)
        if atom is not None and atom.kind in ("exp", "phase"):
            outside *= (phase if atom.kind == "phase" else exponential)(
                symbols, atom.arguments[0] * count / index
            )
        elif factor == symbols.i:
            outside *= phase(symbols, symbols.pi * count / (2 * index))
        else:
            whole, part = divmod(abs(count), index)
            outside *= factor ** (whole if count > 0 else -whole)
            inside[count < 0] *= factor**part
    if size < 0 and index % 2 == 0 and len(inside[0].numerator) > 1 and not symbols.is_number(inside[0]):
        size, inside[0] = -size, -inside[0]
    if size < 0:
        outside *= -symbols.one if index % 2 else phase(symbols, symbols.pi / index)
    above, below = (power(symbols, part, symbols.one / index) for part in inside)
    return symbols.normal(outside * above / below)

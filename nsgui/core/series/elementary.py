"""Functions of values, with their special values, and in real form where the arguments are complex.

    exp(iθ) = cos θ + i·sin θ,        log(u + iv) = log(u² + v²)/2 + i·arctan(v/u)  if Re(u ± iv) > 0.

Both hold for complex θ, u and v too. So "real" means only that no i is written, and the names stay complex.

>>> symbols = Symbols()
>>> call(symbols, "asin", symbols.one / 2) == symbols.pi / 6
True
"""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, ctx, fmpq, fmpq_mpoly

from nsgui.core.budget import spend
from nsgui.core.functions.entry import Undefined
from nsgui.core.functions.table import FUNCTIONS
from nsgui.core.series.powers import exponential, phase, power, some_root, turns_in
from nsgui.core.series.symbols import (
    Atom,
    Symbols,
    Value,
    monomial,
    monomials,
    replaced,
    rising,
    whole_number,
)
from nsgui.core.series.writing import ball_of, starts_negative
from nsgui.core.telescoping.letters import constant_term

_BITS = 128
_STEPS = 100
_MOST_SHIFT = 64
_MOST_CIRCULAR = 3
_MOST_TERMS = 16
_EVEN = ("cos", "cosh")
_SWAPPED = (
    *(("sin", "sinh"), ("cos", "cosh"), ("tan", "tanh"), ("cot", "coth")),
    *(("asin", "asinh"), ("atan", "atanh"), ("erf", "erfi"), ("si", "shi")),
)
_AT_IMAGINARY = {**dict(_SWAPPED), **{second: first for first, second in _SWAPPED}}
"""The even or odd functions f, each with the g for which f(ix) is g(x), times i or −i if they are odd."""
_COFUNCTIONS = {"sin": "cos", "cos": "sin", "tan": "cot", "cot": "tan"}
_INVERSES = {"asin": "sin", "atan": "tan"}


def call(symbols: Symbols, name: str, *arguments: Value) -> Value:
    """The function of the table. It raises `Undefined` at a pole that it sees."""
    spend(_STEPS)
    arguments = tuple(real_form(symbols, argument) for argument in arguments)
    rationals = [argument.rational for argument in arguments]
    exact = FUNCTIONS[name].exact
    is_small = all(x is not None and abs(x) < 10_000 for x in rationals)
    if exact is not None and is_small and isinstance(found := exact(*rationals), fmpq):
        return symbols.field(found)
    rule = _RULES.get(name, _symmetric if name in _AT_IMAGINARY else None)
    value = rule(symbols, name, *arguments) if rule else None
    return _atom(symbols, name, *arguments) if value is None else value


def _atom(symbols: Symbols, name: str, *arguments: Value) -> Value:
    value = symbols.atom(Atom(name, arguments))
    if symbols.is_number(value):
        with ctx.workprec(_BITS):
            ball = ball_of(symbols, value)
        if ball.is_exact() and (whole := ball.unique_fmpz()) is not None:
            return symbols.field(whole)
        if not ball.is_finite() and all(x.rational is not None for x in arguments):
            raise Undefined("is at a pole")
    return value


def real_sign(symbols: Symbols, value: Value) -> int | None:
    """−1, 0 or 1, if it is a real number whose sign can be seen."""
    if (rational := value.rational) is not None:
        return (rational > 0) - (rational < 0)
    if not symbols.is_number(value):
        return None
    with ctx.workprec(_BITS):
        ball = ball_of(symbols, value)
    return None if not ball.imag.is_zero() or ball.real.contains(arb(0)) else 1 if ball.real > 0 else -1


def conjugate(symbols: Symbols, value: Value) -> Value:
    """With −i for i, in the phases too. The other atoms stay as they are."""
    for place in _turning(symbols, value):
        letter = symbols.field.letters[place]
        value = replaced(value, -letter if letter == symbols.i else 1 / letter, place)
    return value


def _turning(symbols: Symbols, value: Value) -> list[int]:
    unit = symbols.i.places[0]
    return [
        place for place in value.places if place == unit or (place and symbols.atoms[place].kind == "phase")
    ]


def real_form(symbols: Symbols, value: Value) -> Value:
    """The same value with sines and cosines for its phases, unless the series was typed with i."""
    value = symbols.normal(value)
    if symbols.is_complex or not _has_phase(symbols, value):
        return value
    mirror = symbols.normal(conjugate(symbols, symbols.field(value.denominator))).numerator
    other = mirror / mirror.gcd(value.denominator)
    top, bottom = (
        symbols.normal(symbols.field(x * other)).numerator for x in (value.numerator, value.denominator)
    )
    exponents = [_exponent(symbols, powers, "phase") for _, powers in monomials(bottom)]
    centre = sum(set(exponents), symbols.zero) / len(set(exponents))
    above, below = (_unwound(symbols, part, centre, "phase") for part in (top, bottom))
    return symbols.normal(symbols.normal(above) / symbols.normal(below))


def hyperbolic_form(symbols: Symbols, value: Value) -> Value:
    """The same value with cosh and sinh for the exponentials above the line."""
    own = {_exponent(symbols, powers, "exp") for _, powers in monomials(value.denominator)}
    if len(own) > 1 or not any(symbols.atoms[place].kind == "exp" for place in value.places if place):
        return value
    centre = own.pop()
    return _unwound(symbols, value.numerator, centre, "exp") / _unwound(
        symbols, value.denominator, centre, "exp"
    )


def exponential_form(symbols: Symbols, value: Value) -> Value:
    """The same value by way of exponentials, which applies all relations between a few circular functions."""
    own = [p for p in value.places if p and symbols.atoms[p].kind.removesuffix("h") in _COFUNCTIONS]
    if len(own) > _MOST_CIRCULAR or len(value.numerator) + len(value.denominator) > _MOST_TERMS:
        return value
    for place in own:
        name, (argument,) = symbols.atoms[place][:2]
        unit = symbols.one if name.endswith("h") else symbols.i
        up = exponential(symbols, symbols.normal(argument * unit))
        sine, cosine = (up - 1 / up) / (2 * unit), (up + 1 / up) / 2
        images = {"sin": sine, "cos": cosine, "tan": sine / cosine, "cot": cosine / sine}
        value = replaced(value, images[name.removesuffix("h")], place)
    return real_form(symbols, value)


def _exponent(symbols: Symbols, powers: dict[int, int], kind: str) -> Value:
    atoms = ((symbols.atoms[place], count) for place, count in powers.items() if place)
    return sum((atom.arguments[0] * count for atom, count in atoms if atom.kind == kind), symbols.zero)


def _unwound(symbols: Symbols, polynomial: fmpq_mpoly, centre: Value, kind: str) -> Value:
    """The polynomial over exp(centre) or its phase, by Euler's formula."""
    even, odd, unit = ("cos", "sin", symbols.i) if kind == "phase" else ("cosh", "sinh", symbols.one)
    groups: dict[Value, Value] = {}
    for size, powers in monomials(polynomial):
        angle = _exponent(symbols, powers, kind) - centre
        rest = {
            place: count for place, count in powers.items() if not place or symbols.atoms[place].kind != kind
        }
        groups[angle] = groups.get(angle, symbols.zero) + monomial(rest) * size
    for angle in list(groups):
        turn = symbols.pi * (turns := turns_in(symbols, angle))
        if kind == "phase" and turns.q in (3, 4, 6) and angle != turn:
            share = groups.pop(angle) * (call(symbols, even, turn) + unit * call(symbols, odd, turn))
            groups[angle - turn] = groups.get(angle - turn, symbols.zero) + share
    return sum(
        (
            part * (call(symbols, even, angle) + unit * call(symbols, odd, angle))
            for angle, part in groups.items()
        ),
        symbols.zero,
    )


def parts(symbols: Symbols, value: Value) -> tuple[Value, Value]:
    """(u, v) with value = u + iv."""
    value = real_form(symbols, value)
    if symbols.i.places[0] not in value.places:
        return value, symbols.zero
    mirror = replaced(value, -symbols.i, symbols.i.places[0])
    return symbols.normal((value + mirror) / 2), symbols.normal((value - mirror) / (2 * symbols.i))


def _exp(symbols: Symbols, name: str, argument: Value) -> Value:
    real, imaginary = parts(symbols, argument)
    return exponential(symbols, real) * phase(symbols, imaginary)


def log_right(symbols: Symbols, value: Value) -> Value:
    """The logarithm of a value that lies, with its conjugate, in the right half-plane."""
    real, imaginary = parts(symbols, value)
    if not imaginary or symbols.is_complex:
        return call(symbols, "log", value)
    square = value * conjugate(symbols, value)
    return call(symbols, "log", square) / 2 + symbols.i * call(symbols, "atan", imaginary / real)


def power_right(symbols: Symbols, value: Value, exponent: Value) -> Value:
    """A power of such a value."""
    if value.numerator.is_constant() and value and not symbols.is_number(value):
        return power_right(symbols, 1 / value, -exponent)
    real, imaginary = parts(symbols, value)
    if not imaginary or symbols.is_complex or whole_number(exponent) is not None:
        return power(symbols, value if imaginary else real, exponent)
    whole = int(constant_term(exponent).floor()) if exponent.rational is None else 0
    exponent -= whole
    size = value**whole * power(symbols, real_form(symbols, value * conjugate(symbols, value)), exponent / 2)
    return size * phase(symbols, exponent * call(symbols, "atan", imaginary / real))


def root_of(symbols: Symbols, value: Value, index: int = 2) -> Value:
    """Any one root. A square root of a number is made of i and real atoms."""
    if index == 2 and symbols.is_number(value) and value.rational is None and not _has_phase(symbols, value):
        real, imaginary = parts(symbols, value)
        half = symbols.one / 2
        if imaginary and real_sign(symbols, imaginary):
            first = power(symbols, (power(symbols, real**2 + imaginary**2, half) + real) / 2, half)
            return symbols.normal(first + symbols.i * imaginary / (2 * first))
        if not imaginary and (sign := real_sign(symbols, real)):
            root = some_root(symbols, real * sign)
            root = root if real_sign(symbols, root) else power(symbols, real * sign, half)
            return root * (symbols.i if sign < 0 else 1)
    return some_root(symbols, value, index)


def _has_phase(symbols: Symbols, value: Value) -> bool:
    return any(symbols.atoms[place].kind == "phase" for place in _turning(symbols, value))


def _log(symbols: Symbols, name: str, argument: Value) -> Value | None:
    """The logarithm of a positive number is split over its factors."""
    if not argument:
        raise Undefined("is the logarithm of 0")
    if real_sign(symbols, argument) != 1:
        return None
    size, found = argument.factors()
    total = symbols.zero
    for whole, sign in ((abs(size.p), 1), (size.q, -1)):
        for prime, count in whole.factor_smooth(15):
            total += _atom(symbols, name, symbols.field(prime)) * (sign * int(count))
    for factor, count in found:
        atom, turn = symbols.atom_of(factor), real_sign(symbols, factor)
        if turn is None:
            return None
        if atom is not None and atom.kind == "exp" and real_sign(symbols, atom.arguments[0]):
            total += atom.arguments[0] * count
        elif atom is not None and atom.kind == "power" and real_sign(symbols, atom.arguments[0]) == 1:
            total += call(symbols, name, atom.arguments[0]) * atom.arguments[1] * count
        else:
            total += _atom(symbols, name, factor * turn) * count
    return total


def _symmetric(symbols: Symbols, name: str, argument: Value) -> Value | None:
    real, imaginary = parts(symbols, argument)
    if imaginary and not real:
        unit = symbols.one if name in _EVEN else -symbols.i if name.startswith("cot") else symbols.i
        return unit * call(symbols, _AT_IMAGINARY[name], imaginary)
    if imaginary and name in ("sin", "cos", "sinh", "cosh"):
        sine, cosine = ("sinh", "cosh") if name.endswith("h") else ("sin", "cos")
        first, second = ([call(symbols, f, x) for f in (sine, cosine)] for x in (real, imaginary * symbols.i))
        if name == sine:
            return first[0] * second[1] + first[1] * second[0]
        return first[1] * second[1] + first[0] * second[0] * (1 if name == "cosh" else -1)
    if (sign := real_sign(symbols, argument)) == -1 or (sign is None and starts_negative(symbols, argument)):
        return call(symbols, name, -argument) * (1 if name in _EVEN else -1)
    if name in _INVERSES and sign:
        return _angle(symbols, name, argument)
    return _circular(symbols, name, argument) if name in _COFUNCTIONS else None


def _circular(symbols: Symbols, name: str, argument: Value) -> Value | None:
    """Quarter turns are taken out. What is left has a value in square roots at π/6 and π/4."""
    turns = turns_in(symbols, argument)
    rest = argument - symbols.pi * turns
    quarters = int((2 * turns).floor()) if not rest or (2 * turns).q == 1 else 0
    if quarters:
        sign = 1
        for _ in range(quarters % 4):
            name, sign = _COFUNCTIONS[name], sign if name == "sin" else -sign
        return call(symbols, name, argument - symbols.pi * quarters / 2) * sign
    if not rest and 4 * turns > 1:
        return call(symbols, _COFUNCTIONS[name], symbols.pi / 2 - argument)
    if not argument and name == "cot":
        raise Undefined("is at a pole")
    if rest or turns.q not in (4, 6):
        return None
    square = fmpq(1, 4 if turns.q == 6 else 2)
    squares = {"sin": square, "cos": 1 - square, "tan": square / (1 - square), "cot": (1 - square) / square}
    return power(symbols, symbols.field(squares[name]), symbols.one / 2)


def _angle(symbols: Symbols, name: str, argument: Value) -> Value | None:
    for count in (2, 3, 4, 6)[name == "atan" :]:
        with ctx.workprec(_BITS):
            is_near = getattr(acb.pi() / count, _INVERSES[name])().overlaps(ball_of(symbols, argument))
        if is_near and not symbols.normal(call(symbols, _INVERSES[name], symbols.pi / count) - argument):
            return symbols.pi / count
    return None


def _gamma(symbols: Symbols, name: str, argument: Value) -> Value | None:
    """By way of a gamma function that has been met, if their arguments differ by a small integer."""
    if name == "factorial":
        return call(symbols, "gamma", argument + 1)
    if (rational := argument.rational) is not None and abs(rational) < _MOST_SHIFT * 10:
        part = symbols.field(rational - rational.floor())
        first = power(symbols, symbols.pi, part) if rational.q == 2 else _atom(symbols, name, part)
        return first * rising(part, int(rational.floor()))
    for place, atom in list(symbols.atoms.items()):
        gap = whole_number(argument - atom.arguments[0]) if atom.kind == name and rational is None else None
        if gap is not None and abs(gap) < _MOST_SHIFT:
            return symbols.field.letters[place] * rising(atom.arguments[0], gap)
    return None


def _falling(symbols: Symbols, name: str, first: Value, second: Value) -> Value | None:
    """Binomials and rising factorials with few factors are polynomials."""
    if name == "binomial" and symbols.is_natural(second) and second.rational is None:
        second = (
            first - second
            if whole_number(first - second) is not None and symbols.is_natural(first)
            else second
        )
    if (count := whole_number(second)) is None or abs(count) > _MOST_SHIFT:
        return call(symbols, "factorial", second) if name == "pochhammer" and first == 1 else None
    if name == "pochhammer":
        return rising(first, count)
    return symbols.zero if count < 0 else rising(first - count + 1, count) / rising(symbols.one, count)


_RULES: dict[str, Callable[..., Value | None]] = {
    "exp": _exp,
    "log": _log,
    "sqrt": lambda symbols, _, x: power(symbols, x, symbols.one / 2),
    "gamma": _gamma,
    "factorial": _gamma,
    "binomial": _falling,
    "pochhammer": _falling,
}

"""The shortest of several ways to write a case, and two cases as one formula with min or max."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from math import prod

from flint import fmpq

from nsgui.core.budget import attempt
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import sum_of
from nsgui.core.pieces.atoms import Atom, Floor, Space, Symbol, Value, constant_term, content
from nsgui.core.pieces.regions import Form
from nsgui.core.pieces.rounding import floor, is_whole
from nsgui.core.pieces.slices import classes, on_class, periods
from nsgui.core.pieces.values import NO_VALUE, put
from nsgui.core.pieces.waves import waves
from nsgui.core.pieces.writing import length, plain, short

_LONGEST_FITTED = 6
_SHORT = 50
_MOST_CLAMPED = 30
_OPTIONAL_STEPS = 500_000
_MOST_SPELLINGS = 3


def shortest(space: Space, value: Value) -> ex.Expression:
    ways = _ways(space, value)
    found = [next(ways)]
    with attempt(_OPTIONAL_STEPS):
        found.extend(ways)
    return min(found, key=length)


def _ways(space: Space, value: Value) -> Iterator[ex.Expression]:
    yield (first := _respelled(space, value))
    best = length(first)
    if best > _SHORT and (found := waves(space, value)) is not None:
        name, smooth, tables = found
        listed = [ex.ByResidue(name.tree, tuple(short(space, x) for x in table)) for table in tables]
        tree = sum_of([short(space, smooth), *listed])
        yield from [tree] * (length(tree) + 12 * sum(map(len, tables)) < best)
    if (moduli := periods(space, value)) is None or not value.denominator.is_one():
        return
    residues = list(classes(moduli))
    polynomials = [on_class(space, value, own) for own in residues]
    gaps = [(polynomial - polynomials[0]).rational for polynomial in polynomials]
    if all(gap == 0 for gap in gaps):
        yield short(space, polynomials[0])
        return
    if None not in gaps and all(
        _is_whole_on(space, x, own, moduli) for x, own in zip(polynomials, residues, strict=True)
    ):
        yield from _as_floors(space, polynomials[0], [gap for gap in gaps if gap is not None])
    if len(moduli) == 1:
        (name,) = moduli
        size = next(
            d for d in range(1, len(residues) + 1) if polynomials == polynomials[:d] * (len(residues) // d)
        )
        shifts = range(size if size <= _LONGEST_FITTED else 0)
        fits = {x for shift in shifts for x in _fitted(space, polynomials[:size], name, shift)} - {value}
        fits = {x for x in fits if len(x.numerator) <= len(value.numerator) + 1}
        yield from (short(space, x) for x in sorted(fits, key=lambda x: (len(x.numerator), str(x)))[:2])


def _respelled(space: Space, value: Value) -> ex.Expression:
    """With each floor as it came up, where that is shorter than its normal form."""
    best = short(space, value)
    for atom in space.atoms_of(value)[:6]:
        choices = [(best, value)]
        names = ex.free_names(best).keys()  # A spelling may hold an index that has been summed over since.
        known = [
            pair for pair in space.spellings.get(atom, {}).items() if names >= ex.free_names(pair[0]).keys()
        ]
        for tree, meaning in known[:_MOST_SPELLINGS]:
            side = meaning.numerator.derivative(atom.place)
            other = space.add(Atom(tree, atom.parts, True, True)).value
            changed = space.replaced(value, {atom: atom.value + (other - meaning) / side})
            if len(changed.numerator) <= len(value.numerator):
                choices.append((short(space, changed), changed))
        best, value = min(choices, key=lambda pair: length(pair[0]))
    return best


def _is_whole_on(space: Space, polynomial: Value, residues: dict[Atom, int], moduli: dict[Atom, int]) -> bool:
    return is_whole(
        space, space.replaced(polynomial, {x: x.value * moduli[x] + r for x, r in residues.items()})
    )


def _as_floors(space: Space, polynomial: Value, gaps: list[fmpq]) -> Iterator[ex.Expression]:
    """Whole values that stay less than 1 below a polynomial are its floor, as the quarter squares are ⌊n²/4⌋."""
    low, high = min(gaps), max(gaps)
    moving = polynomial - constant_term(polynomial.numerator)
    step = fmpq(1, content(moving.numerator).q) if moving else fmpq(1)
    natural = (moving - polynomial).numerator
    shifts = [high + step * j for j in range(4)] + [
        constant_term(natural) + (high - constant_term(natural)).ceil()
    ]
    for shift in dict.fromkeys(shifts):
        if shift < low + 1:
            yield ex.Call("floor", (short(space, polynomial + shift),))


def _fitted(space: Space, polynomials: list[Value], name: Atom, shift: int) -> Iterator[Value]:
    """The same function in the name and the one floor ⌊(name + shift)/d⌋, by interpolation in the remainder."""
    size = len(polynomials)
    quotient = floor(space, (name.value + shift) / size)
    remainder = name.value + shift - quotient * size
    weights = [
        prod(((remainder - j) / (r - j) for j in range(size) if j != r), start=space.one) for r in range(size)
    ]
    own = [polynomials[(r - shift) % size] for r in range(size)]
    in_quotient = [space.replaced(x, {name: quotient * size + r - shift}) for r, x in enumerate(own)]
    for values in own, in_quotient:
        yield sum((weight * x for weight, x in zip(weights, values, strict=True)), space.zero)


def clamped(space: Space, first: Value, form: Form, second: Value) -> Iterator[ex.Expression]:
    """Formulas for: the first value where the form is ≥ 0, and else the second."""
    values = list(dict.fromkeys(_clamped_values(space, first, form, second)))
    fewest = min((len(value.numerator) for value in values), default=0)
    return (short(space, value) for value in values if 2 * len(value.numerator) <= 3 * fewest + 4)


def _clamped_values(space: Space, first: Value, form: Form, second: Value) -> Iterator[Value]:
    atoms = [x for value in (first, second) for x in space.within(value) if not isinstance(x, Symbol | Floor)]
    if not form.is_linear or any(symbol.is_whole for atom in atoms for symbol in atom.symbols):
        return
    if not all(x.denominator.is_one() and len(x.numerator) <= _MOST_CLAMPED for x in (first, second)):
        return

    def extreme(name: str, *values: Value) -> Value:
        parts = tuple(atom for value in values for atom in space.atoms_of(value))
        return space.add(Atom(ex.Call(name, tuple(plain(space, x) for x in values)), parts, True, True)).value

    names = [(atom, slope) for atom, slope in form.slopes if isinstance(atom, Symbol) and abs(slope) == 1]
    for inner, outer, own in (first, second, form), (second, first, form.negation):
        for gap in own.value(space), own.value(space) + 1:
            excess = extreme("max", gap, space.zero)
            if (rest := (inner - outer) / gap).denominator.is_one():
                yield outer + excess * rest
            for name, _ in names if len(names) == len(form.slopes) else ():
                side = own.slope(name)
                border = name.value - gap * side
                with suppress(*NO_VALUE):
                    if put(space, inner, {name: border}) == outer:
                        limit = extreme("max" if side > 0 else "min", name.value, border)
                        yield from (put(space, inner, {name: x}) for x in (limit, border + excess * side))
            if len(names) == 2 and gap == (names[0][0].value - names[1][0].value) * own.slope(names[0][0]):
                (low, _), (high, _) = sorted(names, key=lambda pair: own.slope(pair[0]))
                if put(space, inner, {low: high.value, high: low.value}) == outer:
                    pair = [atom.value for atom, _ in names]
                    yield put(space, inner, {low: extreme("min", *pair), high: extreme("max", *pair)})

"""Getting floors of an index out of a term: by residue classes, or by blocks on which a floor is constant."""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd

from flint import fmpq

from nsgui.core.budget import paced, too_many_classes
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import add, all_of, either, number
from nsgui.core.pieces.antidifferences import is_elementary, is_periodic, last_below, slope
from nsgui.core.pieces.atoms import (
    Atom,
    Exponential,
    Floor,
    Space,
    Staircase,
    Symbol,
    Value,
    coefficients,
    constant_term,
)
from nsgui.core.pieces.forms import bound
from nsgui.core.pieces.inequalities import where
from nsgui.core.pieces.proofs import has_value, proves
from nsgui.core.pieces.regions import Form, Region, joined
from nsgui.core.pieces.rounding import floor, is_integral, is_whole
from nsgui.core.pieces.terms import Term
from nsgui.core.pieces.values import end_trees, put, value_of
from nsgui.core.pieces.writing import factored, plain


def steps_in(space: Space, term: Term, index: Atom) -> list[Floor | Staircase]:
    """The floors and staircases of the index, in its inequalities and its value."""
    atoms = [part for form in term.region for atom, _ in form.slopes for part in atom.inside()]
    atoms += space.within(term.value) if isinstance(term.value, Value) else []
    return [x for x in dict.fromkeys(atoms) if isinstance(x, Floor | Staircase) and index in x.symbols]


def reindexed(space: Space, term: Term, index: Atom, image: Value) -> list[Term]:
    """Terms whose sum is that over the values of the index that are ``image`` of an integer."""
    parts = [tuple(form for form in term.region if not form.moving(index))]
    for form in term.region:
        if form.moving(index):
            moved = put(space, form.value(space), {index: image})
            parts = [part for region in parts for part in where(space, region, moved)]
    return [Term(part, term.value).mapped(lambda x: put(space, x, {index: image})) for part in parts]


def by_classes(space: Space, term: Term, index: Atom, modulus: int) -> Iterator[Term]:
    """For a polynomial in ⌊(k + n)/d⌋ the classes are those of k + n, which need no condition on n."""
    floors = [atom for atom in steps_in(space, term, index) if isinstance(atom, Floor)]
    units = [x.numerator * rate for x in floors if (rate := slope(space, x.numerator, index)) in (1, -1)]
    shift = units[0] - index.value if units else space.zero
    is_plain = not isinstance(term.value, Value) or all(
        is_elementary(x, index) for x in space.moving(term.value, index)
    )
    shift = shift if is_plain and shift.rational is None and is_integral(space, shift) else space.zero
    for residue in paced(range(modulus), too_many_classes(modulus)):
        yield from reindexed(space, term, index, index.value * modulus + residue - shift)


def by_remainder(space: Space, term: Term, form: Form, index: Atom, may_subtract: bool) -> list[Term] | None:
    """For a form that bounds the remainder of x = a·k + b by d, in a time that does not depend on d.

    One remainder leaves one class of k. For a polynomial summand, all but one leave the whole sum less one class, and
    others go into the summand, as [x mod d ≥ r] = ⌊(x − r)/d⌋ + 1 − ⌊x/d⌋.
    """
    stairs, (region, value) = form.moving(index)[-1], term
    if not isinstance(stairs, Floor) or (rate := slope(space, stairs.numerator, index)) is None:
        return None
    x, d = stairs.numerator, stairs.divisor
    remainder, least, most, kept = x - stairs.value * d, 0, d - 1, []
    for own in region:
        if own.slope(stairs) == -d and (gap := (remainder - own.value(space)).rational) is not None:
            least = max(least, int(gap))
        elif own.slope(stairs) == d and (gap := (remainder + own.value(space)).rational) is not None:
            most = min(most, int(gap))
        else:
            kept.append(own)
    if form in kept:
        return None
    rest, is_unit = Term(tuple(kept), value), gcd(int(rate), d) == 1

    def one_class(residue: int) -> list[Term]:
        inverse = (pow(int(rate), -1, d) + d // 2) % d - d // 2
        return reindexed(space, rest, index, index.value * d + (residue - x + index.value * rate) * inverse)

    if least == most and is_unit:
        return one_class(least)
    if not (may_subtract and isinstance(value, Value) and value.denominator.is_one()):
        return None
    if not all(is_periodic(atom, index) for atom in space.moving(value, index)):
        return None
    if most - least == d - 2 and is_unit:
        return [rest, *(own.mapped(Value.__neg__) for own in one_class((most + 1) % d))]
    return [Term(rest.region, value * (floor(space, (x - least) / d) - floor(space, (x - most - 1) / d)))]


def rate_of(space: Space, stairs: Floor | Staircase, index: Atom) -> fmpq | None:
    """The slope of what is rounded, if it is linear in the index."""
    if isinstance(stairs, Staircase) and space.moving(stairs.size, index):
        return None
    return slope(space, stairs.numerator if isinstance(stairs, Floor) else stairs.argument, index)


def by_blocks(
    space: Space, term: Term, index: Symbol, stairs: Floor | Staircase, low: Value, high: Value | None
) -> ex.Expression:
    """The term's sum as one over the heights of a rising staircase, of the sums over each level stretch.

    The term's region has those inequalities alone that hold the staircase. It may raise `NoAntidifference`.
    """
    assert isinstance(term.value, Value)
    value, u, k = term.value, space.fresh(), index.tree.name
    before = last_below(space, stairs, index, u.value)

    def start(height: Value) -> Value:
        return put(space, before, {u: height}) + 1

    def stretch(height: Value, *ends: Value) -> ex.Expression:
        level: dict[Atom, Value] = {stairs: height}
        tests = [plain(space, put(space, form.value(space), level)) for form in term.region]
        body = factored(space, put(space, value, level))
        body = (
            either(all_of(ex.Compare(">=", x, number(0)) for x in tests), body, number(0)) if tests else body
        )
        return ex.Sum(body, k, *end_trees(space, *ends))

    first, last = (None if end is None else put(space, stairs.value, {index: end}) for end in (low, high))
    assert first is not None
    if isinstance(stairs, Staircase) and stairs.shape == "quotient" and first.rational is None:
        first = put(space, stairs.value, {index: low - 1})
    level = put(space, value, {stairs: u.value})
    is_entire = not space.moving(level.denominator, index) and all(
        x.is_total for x in space.moving(level, index)
    )
    is_regular = not (isinstance(stairs, Staircase) and stairs.shape == "root" and stairs.is_ceiling)
    has_head = not (is_regular and (is_entire or start(first) == low))
    ends = end_trees(space, first + int(has_head), None if last is None else last - 1)
    parts: list[ex.Expression] = [
        ex.Sum(stretch(u.value, start(u.value), start(u.value + 1) - 1), u.tree.name, *ends)
    ]
    if high is not None and last is not None:
        parts.append(stretch(last, start(last), high))
    if not has_head:
        return add(parts + [ex.Negate(stretch(first, start(first), low - 1))] * (start(first) != low))
    total = add([stretch(first, low, start(first + 1) - 1), *parts])
    if high is None or last is None:
        return total
    return either(ex.Compare(">", plain(space, last), plain(space, first)), total, stretch(first, low, high))


def tends_to_zero(space: Space, term: Term, index: Symbol) -> bool:
    """True is a proof: the term ends, or it is a proper fraction in the index, perhaps with alternating signs."""
    if not isinstance(value := term.value, Value) or steps_in(space, term, index):
        return False
    if any(form.slope(index) < 0 and form.moving(index) == [index] for form in term.region):
        return True
    others = [atom for atom in space.moving(value, index) if atom is not index]
    above, below = (coefficients(part, index) for part in (value.numerator, value.denominator))
    is_sign = all(
        isinstance(x, Exponential) and x.base < 0 and x not in space.atoms_of(value.denominator)
        for x in others
    )
    return is_sign and len(above) < len(below) and below[-1].is_constant()


def unrounded(space: Space, region: Region, value: Value, index: Symbol, high: Value) -> Value:
    """An upper bound without a floor if the terms up to it are 0, as those of C(n − k, k) are for n/2 < k ≤ n."""
    floors = [atom for atom in space.atoms_of(high) if isinstance(atom, Floor)]
    atoms = space.moving(value, index)
    if len(floors) != 1:
        return high
    ((shared, _),) = space.terms(value.numerator.term_content())
    end = floors[0].numerator - constant_term(floors[0].numerator.numerator)
    beyond = joined(region, bound(space, index, 1, high + 1), bound(space, index, -1, end))
    divisors = [space(factor) for factor, _ in value.denominator.factor()[1]]

    def is_zero(atom: Atom) -> bool:
        match atom.tree:
            case ex.Call("binomial", arguments):
                top, bottom = (value_of(space, argument) for argument in arguments)
                return proves(space, beyond, top) and proves(space, beyond, bottom - top - 1)
            case ex.Divide(_, ex.Call("factorial", (argument,))):
                return is_whole(space, x := value_of(space, argument)) and proves(space, beyond, -x - 1)
        return False

    is_safe = all(proves(space, beyond, x, strict=True) for x in divisors if space.moving(x, index))
    is_safe &= all(has_value(space, beyond, atom) for atom in space.within(value) if index in atom.symbols)
    is_idle = is_safe and any(atom in shared and is_zero(atom) for atom in atoms)
    return end if is_idle and proves(space, region, end - high) else high

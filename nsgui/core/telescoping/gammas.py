"""Products of gamma values, regrouped into factorials, binomial coefficients and Pochhammer symbols.

Each block equals the limit of its gamma values at every lattice point that meets the block's needs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import product
from typing import NamedTuple

from flint import fmpq

from nsgui.core.algebra.fractions import RationalFunction
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import number
from nsgui.core.telescoping.letters import Letters, can_be_whole, constant_term, least_step
from nsgui.core.telescoping.scope import Scope
from nsgui.core.telescoping.terms import Gamma, Terms, by_gauss, order_at, single

ROOT_OF_PI = ex.Call("sqrt", (ex.Constant("pi"),))


class Blocks(NamedTuple):
    """factor·(−1)^sign·Π tree^count."""

    factor: RationalFunction
    sign: RationalFunction
    trees: Counter[ex.Expression]
    needs: list[RationalFunction]
    """What must be 0 or more."""


def merged(term: Terms) -> Terms:
    """One term, with Gauss's multiplication formula used wherever it does not add gamma values."""
    letters = term.letters
    while True:
        (key,) = term.parts
        for order, argument in _multiples(term):
            quotient = single(letters, Gamma(argument)) * by_gauss(letters, argument, order) ** -1
            best = min((term * quotient**sign for sign in (1, -1)), key=_weight)
            if _weight(best) < _weight(term):
                term = best
                break
        if key in term.parts:
            return term


def _multiples(term: Terms) -> list[tuple[int, RationalFunction]]:
    """The orders and arguments that would be split into one of the term's, the largest first."""
    found = []
    for atom in term.atoms:
        if isinstance(atom, Gamma) and atom.argument.rational is None:
            constant = constant_term(atom.argument)
            if 1 < constant.q <= 24 and 0 < constant < 1 and least_step(atom.argument * constant.q) == 1:
                found.append((int(constant.q), (atom.argument - constant) * constant.q + 1))
    return sorted(found, key=lambda pair: -pair[0])


def _weight(term: Terms) -> int:
    """A constant counts least, and a fractional argument that varies most."""
    gammas = ((atom.argument, count) for key in term.parts for atom, count in key if isinstance(atom, Gamma))
    return sum(abs(count) * (1 if z.rational else 2 if constant_term(z).q == 1 else 4) for z, count in gammas)


class Grouper:
    def __init__(self, letters: Letters, scope: Scope, fixed: Collection[str]) -> None:
        self._letters, self._scope, self._fixed = letters, scope, set(fixed)

    def groupings(self, factor: RationalFunction, gammas: dict[RationalFunction, int]) -> Iterator[Blocks]:
        above, below = ([z for z, count in gammas.items() for _ in range(count * sign)] for sign in (1, -1))
        seen = []
        for sides in ((), (-1,), (-1, 1), (1, -1)) if gammas else ((),):
            for order in (1, -1) if sides else (1,):
                rest, tops, bottoms = factor, list(above), list(below)
                for side in sides:
                    for arguments, sign in ((tops, 1), (bottoms, -1))[::order]:
                        rest = _absorbed(rest, arguments, sign, side)
                if (tops, bottoms) not in seen:
                    seen.append((tops, bottoms))
                    for binomials in (True, False) if tops and len(tops) + len(bottoms) > 2 else (False,):
                        yield self._grouped(rest, list(tops), list(bottoms), binomials=binomials)

    def _grouped(
        self,
        factor: RationalFunction,
        above: list[RationalFunction],
        below: list[RationalFunction],
        *,
        binomials: bool,
    ) -> Blocks:
        blocks = Blocks(factor, factor * 0, Counter(), [])
        for z in list(above):
            if z in below:
                above.remove(z)
                below.remove(z)
        while binomials and (
            self._binomial(blocks, above, below, 1) or self._binomial(blocks, below, above, -1)
        ):
            pass
        while (sign := self._rising(blocks, above, below)) is not None:
            blocks = blocks._replace(sign=blocks.sign + sign)
        for arguments, count in ((above, 1), (below, -1)):
            for z in arguments:
                blocks.trees[self._alone(z)] += count
                blocks.needs.extend([z - least_step(z)] * (count > 0 and self.may_be_whole(z)))
        if (count := blocks.trees[ROOT_OF_PI]) and count % 2 == 0:
            blocks.trees.update({ROOT_OF_PI: -count, ex.Constant("pi"): count // 2})
        return blocks

    def _alone(self, z: RationalFunction) -> ex.Expression:
        if z == fmpq(1, 2):
            return ROOT_OF_PI
        if constant_term(z) >= 1 or self._scope.is_whole(z):
            return self._call("factorial", z - 1)
        return self._call("gamma", z)

    def _call(self, name: str, *arguments: RationalFunction) -> ex.Expression:
        return ex.Call(name, tuple(map(self._letters.argument, arguments)))

    def may_be_whole(self, z: RationalFunction) -> bool:
        return self._scope.linear(z) is not None and can_be_whole(z)

    def _is_polynomial(self, first: RationalFunction, length: RationalFunction) -> bool:
        """Whether the first argument can be moved off the integers while the length stays."""
        if not self.may_be_whole(first):
            return True
        return self._fixed.issuperset(length.names) and not self._fixed.issuperset(first.names)

    def _binomial(
        self, blocks: Blocks, tops: list[RationalFunction], bottoms: list[RationalFunction], count: int
    ) -> bool:
        scope = self._scope
        for top, (place, low) in product(tops, sorted(enumerate(bottoms), key=lambda pair: _length(pair[1]))):
            rest = top - low + 1
            if rest not in bottoms[:place] + bottoms[place + 1 :] or not scope.is_whole(low):
                continue
            if self.may_be_whole(top) and scope.is_nearly_positive(top):
                blocks.needs.extend([top - least_step(top), *[rest - least_step(rest)] * (count < 0)])
            elif not self._is_polynomial(top, low):
                continue
            elif count < 0 and scope.is_whole(top):
                blocks.needs.append(-top if scope.is_nearly_positive(-top) else rest - 1)
            blocks.needs.extend([low - 1] * (count < 0))
            tops.remove(top)
            bottoms.remove(low)
            bottoms.remove(rest)
            blocks.trees[self._call("binomial", top - 1, low - 1)] += count
            return True
        return False

    def _rising(
        self, blocks: Blocks, above: list[RationalFunction], below: list[RationalFunction]
    ) -> RationalFunction | None:
        """Pair two values into a Pochhammer symbol. It gives the exponent of −1 that this takes."""
        scope = self._scope
        for top, bottom in sorted(product(above, below), key=lambda pair: len((pair[0] - pair[1]).numerator)):
            count = 1 if scope.is_nearly_positive(top - bottom) else -1
            first, length = (bottom, top - bottom) if count > 0 else (top, bottom - top)
            if not scope.is_whole(length) or not scope.is_nearly_positive(length):
                continue
            if (scope.is_whole(top) and scope.is_nearly_positive(top)) or not self._is_polynomial(
                first, length
            ):
                continue
            above.remove(top)
            below.remove(bottom)
            other = 1 - first - length
            is_flipped = len(set(other.names) & set(scope.names)) < len(set(first.names) & set(scope.names))
            if self.may_be_whole(first):  # With a negative length, the symbol divides by first − 1 and so on.
                blocks.needs.append(length)
            if count < 0 and self.may_be_whole(first):
                blocks.needs.append(
                    other - least_step(other)
                    if is_flipped or scope.is_nearly_positive(other)
                    else first - least_step(first)
                )
            if length.rational == 0:
                blocks.trees[number(1)] += 1
            else:
                blocks.trees[self._call("pochhammer", other if is_flipped else first, length)] += count
            return length * is_flipped
        return None


def _length(form: RationalFunction) -> tuple[int, fmpq]:
    return len(form.numerator), sum(map(abs, form.numerator.coeffs()), fmpq(0))


def _absorbed(
    factor: RationalFunction, arguments: list[RationalFunction], sign: int, side: int
) -> RationalFunction:
    """Move the arguments of Γ^sign while that takes factors out of the numerator (side 1) or the denominator."""
    is_moving = True
    while is_moving:
        is_moving = False
        for place, z in enumerate(arguments):
            line = z if sign == side else z - 1
            if line.rational is None and line.denominator.is_one() and order_at(factor, line)[1] * side > 0:
                factor, arguments[place], is_moving = factor / line**side, z + sign * side, True
    return factor

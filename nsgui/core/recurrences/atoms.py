"""The field in which a recurrence is worked.

Whatever is not rational in the letters, such as π, 2^m or x!, is an *atom*: one more letter, which stands for a
tree. What holds for arbitrary values of the atoms holds for their true ones, as long as no divisor is 0 at those.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import islice
from math import lcm

from flint import acb, ctx, fmpq_mpoly

from nsgui.core.algebra.fractions import Field, RationalFunction
from nsgui.core.budget import attempt
from nsgui.core.errors import NestedSumError
from nsgui.core.evaluation.balls import Balls
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import add, quotient_of
from nsgui.core.expression.rational_functions import polynomial_tree
from nsgui.core.formulas.checks import sample_points
from nsgui.core.problem import Problem
from nsgui.core.recurrences.spelling import content, short_tree, spread_tree

_MOST_ATOMS = 14
_GENERIC = 5
_BITS = 512
_PART_STEPS = 3_000_000


class Atoms:
    def __init__(self, problem: Problem, variable: str) -> None:
        self.problem, self.variable = problem, variable
        self.names = tuple(name for name in problem.names if name != variable)
        self.field = Field((variable, *self.names, *(f"_{place}" for place in range(_MOST_ATOMS))))
        self.n, self.zero, self.one = self.field.letters[0], self.field(0), self.field(1)
        self.trees: dict[str, ex.Expression] = {}
        self._relations: list[tuple[int, fmpq_mpoly]] = []
        self._may_be_poles: set[str] = set()
        """The letters for factorials of integer names whose argument may be negative."""

    def tree(self, value: RationalFunction) -> ex.Expression:
        return add([short_tree(part, self.trees) for part in self._apart(self.lowered(value))])

    def _apart(self, value: RationalFunction) -> list[RationalFunction]:
        """Terms in which a factorial that may have a pole stands on one side of the line: 1/(−m)! has a value."""
        for name, place in zip(value.names, value.places, strict=True):
            sides = value.numerator, value.denominator.term_content()
            if name in self._may_be_poles and all(side.degrees()[place] > 0 for side in sides):
                entries = enumerate(self.field(value.numerator).coefficients(name))
                terms = (
                    x * self.field.letter(name) ** count / value.denominator for count, x in entries if x
                )
                return [part for term in terms for part in self._apart(term)]
        return [value]

    def plain_tree(self, value: RationalFunction) -> ex.Expression:
        """Not factored, which is quicker."""
        return add([self._quotient(part) for part in self._apart(value)])

    def _quotient(self, value: RationalFunction) -> ex.Expression:
        scale = lcm(*(int(c.q) for part in (value.numerator, value.denominator) for c in part.coeffs()))
        # A factorial must stay a factor, for its reciprocal to be 0.
        shared = value.denominator.term_content()
        parts = value.numerator * scale, shared, value.denominator * scale / shared
        top, *below = (polynomial_tree(part, self.trees) for part in parts)
        return quotient_of([top], below)

    def lowered(self, value: RationalFunction) -> RationalFunction:
        """For writing: tidy, but with 1/√5 in place of √5/5."""
        value = self.tidy(value)
        for place, square in self._relations:
            if value and value.numerator.term_content().degrees()[place] and not (-square).is_one():
                size = content(value.numerator) / content(value.denominator)
                if not size.q % content(square).p if square.is_constant() else not value.denominator % square:
                    value = value * square / self.field.letters[place] ** 2
        return value

    def atom(self, node: ex.Expression) -> RationalFunction:
        name = next((name for name, tree in self.trees.items() if tree == node), f"_{len(self.trees)}")
        if name not in self.field.names:
            raise ex.not_mine(self.problem.tree, "has too many unrelated constants for a recurrence")
        self.trees.setdefault(name, node)
        return self.field.letter(name)

    def root(self, square: RationalFunction) -> RationalFunction:
        """Some square root, with the squares taken out from under its sign."""
        square = self.tidy(square)
        size, factors = (square.numerator * square.denominator).factor()
        outside, inside = self.one / square.denominator, self.one
        for factor, count in factors:
            size *= content(factor) ** count
            outside *= (factor / content(factor)) ** (count // 2)
            inside *= (factor / content(factor)) ** (count % 2)
        outside, inside = outside / size.q, inside * (1 if size > 0 else -1)
        for prime, count in abs(size.p * size.q).factor_smooth(20):
            outside, inside = outside * prime ** (count // 2), inside * prime ** (count % 2)
        return outside if inside == 1 else outside * self._radical(inside)

    def _radical(self, inside: RationalFunction) -> RationalFunction:
        """The principal square root of a polynomial, as an atom whose square is known."""
        node = ex.Constant("I") if inside == -1 else ex.Call("sqrt", (spread_tree(inside, self.trees),))
        letter = self.atom(node)
        relation = letter.numerator.degrees().index(1), inside.numerator
        self._relations += [relation] * (relation not in self._relations)
        return letter

    def tidy(self, value: RationalFunction) -> RationalFunction:
        """With no square of a square root, and no square root below the line."""
        for place, square in reversed(self._relations):
            if value.numerator.degrees()[place] > 1 or value.denominator.degrees()[place] > 0:
                (a, b), (c, d) = (_parts(p, place, square) for p in (value.numerator, value.denominator))
                if (norm := c * c - d * d * square).is_zero():
                    raise ex.not_mine(self.problem.tree, "leads to a division by a square root that is zero")
                value = (self.field.letters[place] * (b * c - a * d) + (a * c - b * d * square)) / norm
        return value

    def vanishes(self, value: RationalFunction) -> bool:
        """True is a proof. It knows the relations among constants such as cos(π/5) and cos(4π/5)."""
        if (value := self.tidy(value)).rational is None and not self.names_in(value.numerator):
            from nsgui.core.constants import from_expression

            with suppress(NestedSumError), attempt(_PART_STEPS):
                return not from_expression(self.plain_tree(self.field(value.numerator)), loops=True)
        return not value

    def check_divisor(self, value: RationalFunction) -> None:
        """Atoms may have relations that we do not know, as sin(x) and cos(x) do. A divisor must not be 0 by those."""
        top = self.field(value.numerator)
        if len(top.numerator) > 1 and not self.trees.keys().isdisjoint(top.names):
            tree = self.plain_tree(top)
            points = islice(sample_points(self.problem, _GENERIC), 0, 9, 4)
            is_zero = False
            with suppress(NestedSumError), attempt(_PART_STEPS), ctx.workprec(_BITS):
                balls = (acb(Balls().compile(tree)(point)) for point in points)
                is_zero = all(ball.is_finite() and ball.contains(0) for ball in balls)
            if is_zero:
                raise ex.not_mine(self.problem.tree, "leads to a division by a combination that may be zero")

    def names_in(self, polynomial: fmpq_mpoly) -> set[str]:
        """Those of its atoms too."""
        used = self.field(polynomial).names
        return {own for name in used for own in ex.free_names(self.trees.get(name, ex.Name(name)))}


def _parts(polynomial: fmpq_mpoly, place: int, square: fmpq_mpoly) -> list[fmpq_mpoly]:
    """a and b in a + b·√square."""
    ring = polynomial.context()
    parts = [ring.constant(0), ring.constant(0)]
    for powers, value in polynomial.terms():
        count = powers[place]
        parts[count % 2] += ring.term(value, (*powers[:place], 0, *powers[place + 1 :])) * square ** (
            count // 2
        )
    return parts

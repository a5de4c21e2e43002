"""Reading a tree as a polynomial in sequences whose shifts are known. See `shifts`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from math import lcm

from flint import fmpq, fmpq_mpoly

from nsgui.core.algebra.fractions import RationalFunction
from nsgui.core.answer import Formula, Recurrence
from nsgui.core.budget import spend
from nsgui.core.errors import NotMine
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import linear_tree, number, powers_in, substituted
from nsgui.core.expression.rational_functions import rational_function
from nsgui.core.expression.rewriting import written_out
from nsgui.core.functions.table import FUNCTIONS
from nsgui.core.problem import Problem
from nsgui.core.recurrences.factorials import rising
from nsgui.core.recurrences.polynomials import (
    common_denominator,
    degree,
    lifted,
    shifted,
)
from nsgui.core.recurrences.shifts import Element, Shifts, product, scaled, total
from nsgui.core.recurrences.spelling import spread_tree
from nsgui.core.recurrences.symbols import Symbols, part_of

_LONGEST_PERIOD = 12


class _Periodic(NotMine):
    """The tree can be read on each residue class of this modulus."""

    modulus = 1


class Reader(Shifts):
    """It raises `start` as it reads, until every case, range and rule has settled."""

    def __init__(self, symbols: Symbols, start: int) -> None:
        super().__init__(symbols, start)
        self._known: dict[ex.Expression, Element] = {}
        self.parts: list[tuple[Problem, Recurrence]] = []
        """The definite sums that are known by their recurrences alone."""

    def whole(self, node: ex.Expression) -> Element:
        """The element for a tree, which may go by the residue of n."""
        modulus = 1
        while True:
            try:
                return (
                    self.read(node)
                    if modulus == 1
                    else total(self._section(node, modulus, j) for j in range(modulus))
                )
            except _Periodic as need:
                if (modulus := modulus * need.modulus) > _LONGEST_PERIOD:
                    raise

    def _section(self, node: ex.Expression, modulus: int, offset: int) -> Element:
        """The sequence that is the tree on one residue class, and 0 on the others."""
        symbols, inner = self.symbols, Reader(self.symbols, -((offset - self.start) // modulus))
        place = linear_tree([(modulus, ex.Name(symbols.variable))], offset)
        found = inner.annihilator(inner.read(substituted(node, {symbols.variable: place})))
        back = ((symbols.n - offset) / modulus).numerator, *symbols.field.ring.gens()[1:]
        spread = [symbols.zero.numerator] * ((len(found) - 1) * modulus + 1)
        spread[::modulus] = [p.compose(*back) for p in found]
        return self.sequence(spread, {}, (inner.start - 1) * modulus + offset + 1)

    def read(self, node: ex.Expression) -> Element:
        if node not in self._known:
            spend(10)
            self._known[node] = self._read(node)
        return self._known[node]

    def _read(self, node: ex.Expression) -> Element:
        if self.symbols.variable not in ex.free_names(node) or isinstance(node, ex.Name):
            return scaled(self.one, self.symbols.read(node))
        match node:
            case ex.Add(terms):
                return total(map(self.read, terms))
            case ex.Negate(operand):
                return scaled(self.read(operand), -1)
            case ex.Multiply(parts):
                return reduce(product, map(self.read, parts))
            case ex.Divide(_, bottom) if any(map(self._is_pole, powers_in(bottom))):
                return {}
            case ex.Divide(top, bottom):
                if reciprocal := self.power(self.read(bottom), -1):
                    return product(self.read(top), reciprocal)
            case ex.Power():
                return self._power(node)
            case ex.Call():
                return self._call(node)
            case ex.NamedSum():
                return self._indefinite(written_out(node), reverses=False)
            case ex.Sum() | ex.Product():
                is_definite = node.index != self.symbols.variable and self.symbols.variable in ex.free_names(
                    node.body
                )
                return self._definite(node) if is_definite else self._indefinite(node, self.symbols.signed)
            case ex.ByResidue(selector, branches):
                slope, offset = self._line(selector)
                if offset.rational is not None:
                    _require_whole(node, slope / len(branches))
                    return self.read(branches[int(offset.rational) % len(branches)])
            case ex.Cases(conditions, branches):
                for condition, branch in zip(conditions, branches, strict=True):
                    if self._holds(condition):
                        return self.read(branch)
        raise _unknown(node)

    def _is_pole(self, factor: tuple[ex.Expression, int]) -> bool:
        """Whether it is the factorial of a negative number, whose reciprocal is 0."""
        node, count = factor
        is_fixed = isinstance(node, ex.Call) and count > 0 and not ex.free_names(node)
        return is_fixed and not self.symbols.read(ex.Divide(number(1), node))

    def rational(self, node: ex.Expression) -> RationalFunction:
        if any(element := self.read(node)):
            raise _unknown(node)
        return element.get((), self.symbols.zero)

    def _line(self, node: ex.Expression) -> tuple[fmpq, RationalFunction]:
        value = self.rational(node)
        if (slope := (shifted(value, 1) - value).rational) is None:
            raise _unknown(node)
        return slope, value - self.symbols.n * slope

    def generic(self, formula: Formula) -> ex.Expression:
        """The piece for large n and ordinary complex letters. Their special values must be limits of these."""
        for value, condition in formula.pieces:
            if self._holds(condition, generically=True):
                self.start = max(self.start, formula.start) if formula.start else self.start
                return value
        raise _unknown(formula.tree)

    def _holds(self, condition: ex.Expression, generically: bool = False) -> bool:
        """Whether it holds for large n."""
        if isinstance(condition, ex.Logic):
            truths = [self._holds(operand, generically) for operand in condition.operands]
            return any(truths) if condition.kind == "or" else all(truths) != (condition.kind == "not")
        assert isinstance(condition, ex.Compare)
        gap, symbols = self.rational(ex.Add((condition.left, ex.Negate(condition.right)))), self.symbols
        if (
            generically
            and condition.relation in ("=", "!=")
            and not symbols.names_in(gap.numerator) <= set(symbols.wholes)
        ):
            return condition.relation == "!="
        if gap.rational is not None:
            return symbols.condition(ex.Compare(condition.relation, number(gap.rational), number(0)))({})
        gap *= lcm(*(int(c.q) for c in gap.numerator.coeffs()))
        for sign, wanted in ((1, ">"), (-1, "<")):
            is_open = condition.relation not in ((">=", "<") if sign > 0 else ("<=", ">"))
            if self._settles(gap * sign, int(is_open)):
                return wanted in condition.relation or condition.relation == "!="
        raise _unknown(condition)

    def _settles(self, value: RationalFunction, least: int) -> bool:
        """Whether a whole form is ≥ ``least`` for large n. `start` is raised to where it is."""
        form = self.symbols.linear(value - least)
        if form is None:
            return False
        start = max(self.start, -(form[-1] // form[0])) if form[0] > 0 else self.start
        if self.symbols.is_at_least(value, least, start):
            self.start = start
            return True
        return False

    def _power(self, node: ex.Power) -> Element:
        symbols, exponent = self.symbols, self.rational(node.exponent)
        if (count := exponent.rational) is not None and count.q == 1:
            if (found := self.power(self.read(node.base), int(count))) is None:
                raise _unknown(node)
            return found
        base, slope = self.rational(node.base), shifted(exponent, 1) - exponent
        if any(
            symbols.variable in symbols.names_in(p)
            for x in (base, slope)
            for p in (x.numerator, x.denominator)
        ):
            raise _unknown(node)
        if slope.rational is not None:
            _require_whole(node, slope.rational)
        if not base and self._settles(exponent, 1):
            return {}
        ratio = symbols.power(node, base, slope)
        return self.term(ratio.numerator, ratio.denominator)

    def _call(self, node: ex.Call) -> Element:
        name, arguments, symbols = node.function, node.arguments, self.symbols
        if FUNCTIONS[name].is_piecewise and (definition := FUNCTIONS[name].definition):
            return self.read(definition(*arguments))
        match name:
            case "floor":
                slope, offset = self._line(arguments[0])
                _require_whole(node, slope)
                return scaled(self.one, symbols.n * slope + symbols.call("floor", offset))
            case "catalan":
                twice, after = ex.Multiply((number(2), arguments[0])), ex.Add((arguments[0], number(1)))
                return self.read(ex.Divide(ex.Call("binomial", (twice, arguments[0])), after))
            case "factorial" | "gamma" | "factorial2" | "pochhammer" | "binomial":
                return self._factorial(node)
            case "fibonacci" | "lucas":
                slope, _ = self._line(arguments[0])
                _require_whole(node, slope)
                return self._lucas(symbols.call("lucas", symbols.one * slope), (-1) ** (int(slope) % 2))
            case "sin" | "cos" | "sinh" | "cosh" | "exp":
                angle = self.rational(arguments[0])
                if degree(angle.numerator) == 1 and degree(angle.denominator) == 0:
                    partner = name if name == "exp" else "cos" + name[3:]
                    step = symbols.call(partner, shifted(angle, 1) - angle)
                    return (
                        self.term(step.numerator, step.denominator)
                        if name == "exp"
                        else self._lucas(2 * step, 1)
                    )
        raise _unknown(node)

    def _lucas(self, trace: RationalFunction, norm: int) -> Element:
        below = trace.denominator
        return self.sequence([below * norm, -trace.numerator, below], {}, self.start)

    def _factorial(self, node: ex.Call) -> Element:
        """A quotient of Γ(x) at linear x, whose shift is a quotient of Pochhammer symbols."""
        first, last = self.rational(node.arguments[0]), self.rational(node.arguments[-1])
        gammas = {
            "factorial": [(first + 1, 1)],
            "gamma": [(first, 1)],
            "factorial2": [(first / 2 + 1, 1)],
            "pochhammer": [(first + last, 1), (first, -1)],
            "binomial": [(first + 1, 1), (last + 1, -1), (first - last + 1, -1)],
        }[node.function]
        if len(gammas) > 1 and self.symbols.linear(last) is None:
            _require_whole(node, self._line(node.arguments[-1])[0])
        if node.function == "binomial" and self._settles(-last, 1):
            return {}
        sides = [self.symbols.one, self.symbols.one]
        for argument, sign in gammas:
            if (slope := (shifted(argument, 1) - argument).rational) is None:
                raise _unknown(node)
            _require_whole(node, slope)
            spend(int(slope) ** 2)
            factor = rising(argument, int(slope)) ** (1 if slope > 0 else -1)
            sides[slope * sign < 0] *= factor * (2 ** abs(int(slope)) if node.function == "factorial2" else 1)
        above, below = sides
        return self.term(above.numerator * below.denominator, below.numerator * above.denominator)

    def _indefinite(self, node: ex.Sum | ex.Product, reverses: bool) -> Element:
        (fall, low), (rise, high) = self._line(node.lower), self._line(node.upper)
        _require_whole(node, fall)
        _require_whole(node, rise)
        low, high = low + self.symbols.n * fall, high + self.symbols.n * rise
        if not reverses and not self._settles(high - low, -1):
            if not self._settles(low - high, 1):
                raise _unknown(node)
            return self.one if isinstance(node, ex.Product) else {}
        spend(10 * int(abs(rise) + abs(fall)))
        edges = [(high + i, 1) for i in range(1, int(rise) + 1)] + [(high - i, -1) for i in range(-int(rise))]
        edges += [(low + i, -1) for i in range(int(fall))] + [(low - i, 1) for i in range(1, 1 - int(fall))]
        terms = [
            (substituted(node.body, {node.index: spread_tree(k, self.symbols.trees)}), sign)
            for k, sign in edges
        ]
        if isinstance(node, ex.Product):
            sides = [self.symbols.one.numerator] * 2
            for term, sign in terms:
                value = self.rational(term)
                sides[sign < 0] *= value.numerator
                sides[sign > 0] *= value.denominator
            return self.term(*sides)

        def image(element: Element) -> Element:
            return total([element, *(scaled(self.read(term), sign) for term, sign in terms)])

        if not any(isinstance(part, ex.Unknown) for part in ex.walk(node.body)):
            image({})  # A summand that goes by residues must be met while the tree is being read.
        return self.deferred(image)

    def _definite(self, node: ex.Sum | ex.Product) -> Element:
        symbols = self.symbols
        part = replace(part_of(symbols.problem, node, symbols.problem.assumed), variable=symbols.variable)
        if node == symbols.problem.tree or any(_is_abrupt(part, symbols) for part in ex.walk(node)):
            raise _unknown(node)
        answer = part.solved()
        formula = answer.formula()
        if formula.label is not None or answer.caveats or answer.kind == "digits":
            raise _unknown(node)
        if formula.system is None:
            if has_definite_sum(formula.tree, symbols.variable):
                raise _unknown(node)
            return self.read(self.generic(formula))
        found = answer.recurrence()
        if found is None or found.variable != symbols.variable:
            raise _unknown(node)
        self.parts.append((part, found))
        coefficients, right = polynomial_sides(self, found.coefficients, found.right)
        return self.sequence(coefficients, self.whole(right), found.valid_from)


def _is_abrupt(node: ex.Expression, symbols: Symbols) -> bool:
    """Whether it is a term of a sequence, or may jump at some value of a complex letter."""
    has_jumps = isinstance(node, ex.Compare) or (
        isinstance(node, ex.Call) and FUNCTIONS[node.function].is_piecewise
    )
    return isinstance(node, ex.Unknown) or (
        has_jumps and any(x not in symbols.wholes for x in symbols.names if x in ex.free_names(node))
    )


def has_sums(tree: ex.Expression) -> bool:
    return any(isinstance(node, ex.Iterated | ex.NamedSum) for node in ex.walk(tree))


def has_definite_sum(tree: ex.Expression, variable: str) -> bool:
    sums = (node for node in ex.walk(tree) if isinstance(node, ex.Iterated) and node.index != variable)
    return any(variable in ex.free_names(node.body) for node in sums)


def polynomial_sides(
    reader: Reader, coefficients: Sequence[ex.Expression], right: ex.Expression
) -> tuple[list[fmpq_mpoly], ex.Expression]:
    """A recurrence multiplied by the denominators of its coefficients."""
    field = reader.symbols.field
    functions = [
        rational_function(tree, field) or reader.symbols.tidy(reader.rational(tree)) for tree in coefficients
    ]
    scale = common_denominator(functions)
    if not scale.is_one() and right != number(0):
        right = ex.Multiply((reader.symbols.tree(lifted(scale)), right))
    return [f.numerator * (scale / f.denominator) for f in functions], right


def _require_whole(node: ex.Expression, slope: fmpq) -> None:
    if slope.q != 1:
        need = _Periodic(ex.not_mine(node, "goes by too long a period for a recurrence").message, node.span)
        need.modulus = int(slope.q)
        raise need


def _unknown(node: ex.Expression) -> NotMine:
    return ex.not_mine(node, "is not known to obey a linear recurrence")

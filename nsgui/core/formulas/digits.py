"""Proven digits of a formula at a point so far out that its exact value is out of reach."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from flint import acb, arb, ctx

from nsgui.core.constants.decimals import Decimal, complex_text, refine, working_bits
from nsgui.core.errors import DivergenceError, PoleError, UnsupportedError
from nsgui.core.evaluation.balls import Ball, Balls
from nsgui.core.evaluation.evaluator import Compiled, Point
from nsgui.core.evaluation.loops import needs_constants
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import all_names, fresh_names, number, with_values
from nsgui.core.expression.infinity import INFINITY, is_infinite
from nsgui.core.expression.rewriting import written_out
from nsgui.core.problem import Problem

_LONG = 2000
_LONGEST_ADDED = 100_000
_SPARE_BITS = (64, 2048)


def digits_by_balls(problem: Problem, formula: ex.Expression, point: Point, digits: int) -> Decimal | None:
    """None if a part of the value may be 0, which no ball can show."""
    tree = with_values(formula, point)

    def ball() -> acb:
        return acb(_FarBalls(problem).compile(tree)({}))

    for spare in _SPARE_BITS:
        with ctx.workprec(working_bits(digits) + spare):
            first = ball()
        if all(part.is_zero() or not part.contains(arb(0)) for part in (first.real, first.imag)):
            break
    else:
        return None
    real = refine(ball, digits, lambda _: None)
    imaginary = "0" if first.imag.is_zero() else refine(lambda: acb(ball().imag), digits, lambda _: None)
    return None if real is None or imaginary is None else Decimal(complex_text(real, imaginary))


class _FarBalls(Balls):
    """A long H-, S- or Z-sum is not added up: it is ψ or ζ, or else has its expansion with an error bound."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(series=self._constant)
        self._problem = problem

    def _constant(self, node: ex.Expression) -> acb:
        return self._digits(node, {})

    def _digits(self, node: ex.Expression, point: Point) -> acb:
        count = ctx.prec * 3 // 10
        text = replace(self._problem.about(node), search=False).solved().decimal(point, count).text
        parts = {
            part.endswith("*I"): part.removesuffix("*I") for part in text.replace(" - ", " + -").split(" + ")
        }
        real, imaginary = (_around(parts.get(is_imaginary, "0"), count) for is_imaginary in (False, True))
        return acb(real, imaginary)

    def special(self, node: ex.Expression) -> Compiled[Ball] | None:
        if isinstance(node, ex.NamedSum) and any(map(needs_constants, node.bases)):
            node = written_out(node)
        if isinstance(node, ex.Sum) and not is_infinite(node):
            return self._by_tails(node)
        if not isinstance(node, ex.NamedSum):
            return super().special(node)
        upper, by_loops = self.compile(node.upper), Balls().compile(node)

        def value(point: Point) -> Ball:
            if (n := self.whole(node.upper, upper(point))) < _LONG:
                return by_loops(point)
            if node.kind == "H" and len(node.weights) == 1 and (s := node.weights[0]) > 0:
                return (
                    acb(n + 1).digamma() + arb.const_euler() if s == 1 else acb(s).zeta() - acb(s).zeta(n + 1)
                )
            name = next(fresh_names({*all_names(node), *point}))
            return self._digits(with_values(replace(node, upper=ex.Name(name)), point), {name: n})

        return value

    def _by_tails(self, node: ex.Sum) -> Compiled[Ball]:
        """A long stretch of a convergent series is the difference of two tails."""
        length, by_loops = self.compile(ex.Add((node.upper, ex.Negate(node.lower)))), Balls().compile(node)

        def value(point: Point) -> Ball:
            if self.whole(node.upper, length(point)) > _LONGEST_ADDED:
                starts = node.lower, ex.Add((node.upper, number(1)))
                tails = (with_values(replace(node, lower=start, upper=INFINITY), point) for start in starts)
                with suppress(DivergenceError, UnsupportedError, PoleError):
                    whole, rest = map(self._constant, tails)
                    return whole - rest
            return by_loops(point)

        return value


def _around(text: str, digits: int) -> arb:
    """A ball for a rounded decimal. ``0e-d`` is a value below 10^−d."""
    if text.startswith("0e"):
        return arb(0, arb(f"1{text[1:]}").upper())
    return arb(text) * arb(1, (arb(10) ** (1 - digits)).upper())

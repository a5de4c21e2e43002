"""Seeded sums of the size that people type, for every method, each with its own plain loops over fractions.

`verdict` goes through the public interface, and tests the printed text by reading it back in.
"""

from fractions import Fraction
from itertools import accumulate
from math import floor

from flint import acb, ctx, fmpq

import nsgui
from nsgui.core.evaluation.balls import Balls
from nsgui.notation.reading.text import read_expression
from tests.core.telescoping.random_sums import (
    Maker,
    Part,
    applied,
    checked_factorial,
    choose,
    fibonacci,
    harmonic,
    linear,
    looped,
    over,
    over_factorial,
    power,
    times,
)

SERIES_TERMS = 130
"""The terms of a series fall like 2^−k or faster, so these give more than the 20 digits that are compared."""
LETTERS = (Fraction(2, 7), Fraction(-3, 5), 1, -1, 2, 0)


class Everyday(Maker):
    def polynomial(self, k):
        factors = [self.form(-5, 6, **{k: self.pick(1, 1, 2, 3, -1)}) for _ in range(self.pick(1, 1, 2, 3))]
        return times(factors)

    def fraction(self, k):
        return times([over(self.form(1, 5, **{k: self.pick(1, 1, 2)})) for _ in range(self.pick(1, 2))])

    def geometric(self, k):
        top, bottom = self.pick(-3, -2, -1, -1, 1, 2, 2, 3, 5), self.pick(1, 1, 1, 2, 3)
        return power(Part(f"({top}/{bottom})", lambda _: Fraction(top, bottom)), self.form(0, 2, **{k: 1}))

    def harmonic(self, k):
        order = self.pick(1, 1, 1, 2, 3)
        return applied(f"H({{}}; {order})", lambda n: harmonic(n, order), self.form(0, 2, **{k: 1}))

    def summed(self, *factors, word="sum"):
        upper = self.form(-1, 3, n=self.pick(1, 1, 1, 1, 2))
        return looped(times(factors), "k", self.form(0, 3), upper, word)

    def rational(self):
        kinds = self.polynomial, self.fraction, self.geometric, self.harmonic
        return self.summed(*(kind("k") for kind in self.random.sample(kinds, self.pick(1, 2, 2))))

    def double(self):
        kinds = self.polynomial, self.polynomial, self.geometric, lambda k: over(self.form(1, 3, **{k: 1}))
        upper = self.form(-1, 2, **{self.pick("k", "k", "n"): 1})
        return self.summed(
            looped(self.pick(*kinds)("j"), "j", self.form(0, 2), upper), self.pick(*kinds)("k")
        )

    def letters(self):
        letter = self.pick(power(linear(x=1), self.form(0, 2, k=1)), self.form(-2, 3, x=1, k=self.pick(1, 2)))
        return self.summed(letter, self.pick(self.polynomial, self.geometric)("k"))

    def binomial(self):
        top = self.form(0, 2, n=1)
        factor = self.pick(
            choose(top, self.form(-1, 1, k=1)),
            choose(self.form(0, 4, k=1), self.form(0, 4)),
            choose(self.form(0, 2, n=1, k=1), linear(k=1)),
            applied("fibonacci({})", fibonacci, self.form(0, 3, k=self.pick(1, 2))),
        )
        other = self.pick(self.form(-5, 6, k=self.pick(1, 2, -1)), self.form(1, 9), self.geometric("k"))
        return looped(times([factor, other]), "k", self.form(0, 1), top)

    def pieces(self):
        k, divisor = self.form(-4, 4, k=self.pick(1, 1, 2)), self.pick(2, 3, 4, 5, 7)
        edge = self.pick(self.form(0, 9), linear(m=1), linear(n=1))
        factor = self.pick(
            applied(f"floor({{}}/{divisor})", lambda x: floor(Fraction(x, divisor)), k),
            applied(f"mod({{}}, {divisor})", lambda x: x % divisor, k),
            applied("min({}, {})", min, k, edge),
            applied("max({}, {})", max, k, edge),
            applied("abs({} - {})", lambda x, y: abs(x - y), k, edge),
            applied("[{} < {}]", lambda x, y: int(x < y), k, edge),
        )
        return self.summed(factor, self.form(-3, 5, k=self.pick(0, 1)))

    def product(self):
        slope = self.pick(1, 1, 2)
        factors = [self.form(1, 6, k=slope), over(self.form(1, 6, k=slope)), self.geometric("k")]
        return self.summed(*self.random.sample(factors, self.pick(1, 2)), word="product")

    def large(self):
        """With a constant that is large enough to be given a name, and small enough for plain loops."""
        size, k = self.random.randint(25, 48), linear(k=1)
        factor = self.pick(
            choose(linear(size), k),
            choose(linear(size, k=1), k),
            choose(k, linear(size)),
            choose(linear(size, n=1), k),
            applied("fibonacci({})", fibonacci, linear(size, k=1)),
            applied("{}*{}!", lambda x, y: x * checked_factorial(y), k, k),
            power(linear(x=1), k),
            self.geometric("k"),
            self.harmonic("k"),
            over(linear(size, k=1)),
        )
        near = size + self.pick(-1, 0, 0, 1)
        ends = (linear(), linear(n=1)), (linear(near), linear(n=1)), (linear(), linear(near, n=1))
        other = self.pick(self.form(1, 5), self.form(1, 5), power(linear(-1), k), k)
        return looped(times([factor, other]), "k", *self.pick(*ends, (linear(1), linear(near))))

    def series(self):
        top, bottom = self.pick(1, 1, -1), self.pick(2, 3, 4, 5)
        factors = [
            power(Part(f"({top}/{bottom})", lambda _: Fraction(top, bottom)), linear(k=1)),
            self.pick(self.polynomial("k"), over(self.form(1, 4, k=self.pick(1, 1, 2)))),
            *[applied("(1/{}!)", over_factorial, self.form(0, 2, k=self.pick(1, 2)))] * self.pick(0, 0, 1),
        ]
        cut = looped(times(factors), "k", self.form(0, 3), linear(SERIES_TERMS))
        return Part(cut.text.replace(f"({SERIES_TERMS}))", "oo)"), cut.value)

    def recurrence(self):
        first = [self.random.randint(-3, 5) for _ in range(self.pick(1, 1, 2))]
        factors = [self.pick(-2, -1, 1, 1, 2, 3, 4) for _ in first]
        right = self.pick(self.form(0, 4), self.form(-3, 3, n=1), self.geometric("n"))

        def value(at):
            terms = list(first)
            for n in range(len(first), at["n"] + 1):
                terms.append(sum(c * terms[-1 - i] for i, c in enumerate(factors)) + right.value({"n": n}))
            return terms[at["n"]]

        earlier = " + ".join(f"{c}*a(n - {i + 1})" for i, c in enumerate(factors))
        values = ", ".join(f"a({n}) = {x}" for n, x in enumerate(first))
        return Part(f"a(n) = {earlier} + {right.text}, {values}", value)


FAMILIES = ("rational", "double", "letters", "binomial", "pieces", "product", "large", "series", "recurrence")


def verdict(family, seed):
    """ "right", "refused", or a text that starts with "wrong"."""
    maker = Everyday(seed)
    case = getattr(maker, family)()
    try:
        result = nsgui.convert(case.text)
        printed = read_expression(str(result)).expression if result.kind in ("closed", "nested") else None
    except (nsgui.UnsupportedError, nsgui.LimitError):
        return "refused"
    sizes = (0, 2, 23, 36, 51) if family == "large" else (0, 1, 2, 5, 9)
    with ctx.workprec(400):
        formula = printed and Balls().compile(printed)
        for place, n in enumerate(sizes if result.parameters else sizes[:1]):
            values = {
                "n": n,
                "m": maker.pick(0, 2, 7),
                "x": maker.pick(*LETTERS) if place % 2 else LETTERS[0],
            }
            at = {name: values[name] for name in result.parameters}
            expected = Fraction(case.value(at))
            if family == "series":
                found = Fraction(result.decimal(25))
                if abs(found - expected) > Fraction(1, 10**20):
                    return f"wrong digits: {case.text}"
            elif place == seed % len(sizes) and result.at(at) != expected:
                return f"wrong value at {at}: {case.text}"
            if formula and not _agrees(result, formula, at, expected):
                return f"wrong formula at {at}: {case.text}"
    return "right"


def _agrees(result, formula, at, expected):
    """Whether the formula has that value, or is not claimed at the point."""
    point = {name: x if isinstance(x, int) else fmpq(*x.as_integer_ratio()) for name, x in at.items()}
    try:
        exact = fmpq(*expected.as_integer_ratio())
        if abs(acb(formula(point)) - exact) < fmpq(1, 10**20) * (1 + abs(exact)):
            return True
    except nsgui.PoleError:
        pass
    return not result.formula_holds(at)


def kfold_verdict(seed):
    """A k-fold sum by each of the ways that `nested_sum` chooses among, against running totals."""
    maker = Everyday(seed)
    f = times(
        [maker.polynomial("x"), *[maker.pick(maker.geometric, maker.polynomial)("x")] * maker.pick(0, 1)]
    )
    a, k = maker.random.randint(-6, 6), maker.random.randint(1, 7)
    totals = [f.value({"x": x}) for x in range(a, a + maker.pick(1, 3, 12, 60))]
    for _ in range(k):
        totals = list(accumulate(totals))
    b = a + len(totals) - 1
    return "right" if nsgui.nested_sum(f.text, a, b, k) == totals[-1] else f"wrong: {f.text}, {a}, {b}, {k}"

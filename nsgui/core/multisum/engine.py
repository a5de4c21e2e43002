"""The recursion of Anzai and Sumino, which turns a multi-sum with one parameter n into nested sums.

    S(n) = Σ_{i in region(n)} Π_j λ_j^(i_j) · Π_r L_r(n, i)^(p_r).

It applies where the L_r and the region's inequalities are linear with integer coefficients, the p_r are integers,
and the region is finite for each n. Partial fractions make a term's linear forms independent. A shift of n and the
indices then changes the summand only by a constant factor λ, so S(n) − λ·S(n − Δ) consists of boundary layers, each
with one sum fewer. These are converted in the same way, and the recurrence is solved from starting values found by
plain summation.

Σ_{i=1..n} 1/(i·(n + 1 − i)) = 2·H(n)/(n + 1), with each form given by its coefficients of n, i and 1:

>>> from nsgui.core.multisum.terms import make_term
>>> below = [((0, 1, 0), 1), ((1, -1, 1), 1)]
>>> form, _ = Engine().convert(make_term(1, "ni", denominator=below, region=[(0, 1, -1), (1, -1, 0)]))
>>> [(value, factor.root, factor.exponent, chain) for (_, factor, chain), value in form.items()]
[(2, -1, -1, (Link(wave=Wave(1, 1, 1), weight=1),))]

Reference: C. Anzai and Y. Sumino, "Algorithms to evaluate multiple sums for loop computations" (2012),
arXiv:1211.5204, as presented in L. Jiu, "Implementation of an algorithm on converting sums into nested sums" (talk,
2014, with C. Schneider). This is the talk's class with numerators, without the paper's expansions in ε.
"""

from collections.abc import Iterable

from flint import fmpq

from nsgui.core.algebra.cyclotomic import Scalar
from nsgui.core.algebra.scalars import ONE, power
from nsgui.core.budget import paced, spend, too_many_classes
from nsgui.core.multisum.events import Converted, Eventually, Shift
from nsgui.core.multisum.foresight import (
    foresee_constants,
    foresee_product,
    foresee_stuffles,
    foresee_summation,
)
from nsgui.core.multisum.partial_fractions import Split, split
from nsgui.core.multisum.points import add_up
from nsgui.core.multisum.shifts import boundary_layers, shift_vector
from nsgui.core.multisum.terms import Classes, Term, Terms, add_terms, components, growth, on_plane, part
from nsgui.core.nested.compaction import compacted
from nsgui.core.nested.factors import linear_power
from nsgui.core.nested.forms import (
    Form,
    add_form,
    add_product,
    constant_form,
    past_poles,
    product,
    rational_form,
    stretched,
)
from nsgui.core.nested.summation import antidifference
from nsgui.core.nested.values import tabulated_value
from nsgui.core.nested.waves import Wave
from nsgui.core.polyhedra.linear import Linear
from nsgui.core.polyhedra.regions import Region, equality, shadows
from nsgui.core.recording import Recorder

_LONG_FORM = 60


class Engine:
    """Converts terms, and remembers every sum that it has converted."""

    def __init__(self, recorder: Recorder | None = None) -> None:
        self._recorder = recorder or Recorder()
        self._known: dict[Term, Eventually] = {}
        self.largest_summed = -1
        """The largest value of a parameter at which a starting value was found by plain summation."""

    def convert(self, terms: Terms) -> Eventually:
        """The sum of ``terms`` as nested sums."""
        coefficients: dict[tuple[Term, ...], Form] = {}
        start = 0
        for term, value in terms.items():
            if (first := empty_from(term)) is not None:
                start = max(start, first)
                continue
            coefficient, valid_from = _parameter_part(part(term, (), with_parameters=True))
            add_form(coefficients.setdefault(tuple(components(term)), {}), coefficient, value)
            start = max(start, valid_from)
        total: Form = {}
        for sums, form in coefficients.items():
            factors = [self._connected(term) for term in sums if form]
            foresee_stuffles([converted.form for converted in factors])
            for converted in factors:
                foresee_product(form, converted.form)
                form, start = product(form, converted.form), max(start, converted.start)
            add_form(total, form)
        return Eventually(total, start)

    def _connected(self, term: Term) -> Eventually:
        """Convert, once only, a term that is no product and has no factor or inequality in the parameter alone."""
        if term not in self._known:
            self._known[term], way = self._reduce(term)
            self._recorder.record(Converted(term, way, self._known[term]))
        return self._known[term]

    def _reduce(self, term: Term) -> tuple[Eventually, Linear | Split | Shift]:
        if (plane := equality(term.region)) is not None:
            return self._on_planes([(term, plane, ONE)]), plane
        if (fractions := split(term)) is not None:
            return self._from_fractions(fractions), fractions
        spend(term.width**2 * len(term.region) // 3)
        shift = shift_vector(term)
        layers = list(boundary_layers(term, shift))
        difference = self._on_planes((layer.term, layer.plane, fmpq(layer.sign)) for layer in layers)
        if len(layers) == 1:  # Several may cancel each other's classes.
            foresee_constants(difference.form, shift[0])
        difference = _tidied(difference)
        solution = _tidied(self._solve(term, shift[0], growth(term, shift), difference))
        return solution, Shift(shift, layers, difference)

    def _from_fractions(self, fractions: Split) -> Eventually:
        main = self.convert(fractions.terms)
        corrections = self._on_planes(
            (term, plane, value)
            for plane, terms in fractions.corrections.items()
            for term, value in terms.items()
        )
        add_form(main.form, corrections.form)
        return Eventually(main.form, max(main.start, corrections.start, *map(_past_root, fractions.divisors)))

    def _on_planes(self, parts: Iterable[tuple[Term, Linear, Scalar]]) -> Eventually:
        """The sum of some multiples of terms, each restricted to a hyperplane."""
        by_class: dict[Classes, Terms] = {}
        for term, plane, value in parts:
            for classes, terms in on_plane(term, plane):
                add_terms(by_class.setdefault(classes, {}), terms, value)
        total: Form = {}
        start = 0
        for ((modulus, residue),), terms in paced(list(by_class.items()), too_many_classes(len(by_class))):
            converted = self.convert(terms)
            add_form(total, stretched(converted.form, modulus, residue))
            start = max(start, modulus * (converted.start - 1) + residue + 1)
        return Eventually(total, start)

    def _solve(self, term: Term, period: int, factor: Scalar, difference: Eventually) -> Eventually:
        """Solve S(n) = factor·S(n − period) + difference(n).

        On each residue class, with w the solution without the difference, S/w is a sum of difference/w.
        """
        spend(100 * period, too_many_classes(period))
        foresee_summation(difference.form, period)
        waves = [Wave(fmpq(period), fmpq(first), factor) for first in range(1, period + 1)]
        solution: Form = {}
        for wave in paced(waves, too_many_classes(period)):
            summand = product(constant_form(ONE, Wave(wave.step, wave.start, 1 / factor)), difference.form)
            add_product(solution, constant_form(ONE, wave), antidifference(summand, wave.support))
        start = max(difference.start - period, past_poles(solution))
        first_values = {n: add_up(term, [n]) for n in range(start, start + period)}
        self.largest_summed = max(self.largest_summed, start + period - 1)
        for n, value in first_values.items():
            wave = waves[(n - 1) % period]
            add_form(solution, constant_form((value - tabulated_value(solution, n)) / wave.at(n), wave))
        return Eventually(solution, start)


def _tidied(function: Eventually) -> Eventually:
    """A long form with its residue classes joined, which spares every sum further out the work on each."""
    return (
        function._replace(form=compacted(function.form, 1)) if len(function.form) > _LONG_FORM else function
    )


def empty_from(term: Term) -> int | None:
    """An n ≥ 0 from which on the term's region is empty, if its inequalities show that."""
    levels = shadows(term.region, 1, term.width)
    if levels is None:
        return 0
    return next((max(0, form[-1] + 1) for form in levels[0] if form[0] < 0), None)


def _parameter_part(term: Term) -> Eventually:
    """A term without indices as a form: λⁿ times partial fractions. Its inequalities must hold for large n."""
    (base,) = term.bases
    form = constant_form(base, Wave(ONE, ONE, base))
    for (a, b), exponent in (*term.numerator, *((line, -exponent) for line, exponent in term.denominator)):
        form = product(
            form, rational_form(linear_power(fmpq(-b, a), exponent), scale=power(fmpq(a), exponent))
        )
    return Eventually(
        form, max(0, _holds_from(term.region), *(_past_root(line) for line, _ in term.denominator))
    )


def _holds_from(region: Region) -> int:
    return max((-form[-1] for form in region), default=0)


def _past_root(form: Linear) -> int:
    """The least n ≥ 0 from which on a form in n alone is not 0."""
    root, remainder = divmod(-form[-1], form[0])
    return 0 if remainder else max(0, root + 1)

"""Arithmetic on terms whose parameters are all the variables in scope."""

from collections.abc import Iterable, Sequence
from math import lcm, prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from nsgui.core.algebra.cyclotomic import Scalar
from nsgui.core.algebra.scalars import ONE, ZERO, power
from nsgui.core.budget import foresee, paced, spend
from nsgui.core.multisum.terms import Powers, Term, Terms, add_terms, make_term
from nsgui.core.polyhedra.linear import Linear, unit, widened

_STEPS_PER_PRODUCT = 100


def multiplied(first: Terms, second: Terms) -> Terms:
    """The product. The indices of each factor stay its own."""
    total: Terms = {}
    spend(10 * len(first) * len(second))
    for left, value in first.items():
        for right, other in second.items():
            add_terms(total, _term_product(left, right, value * other))
    return total


def _term_product(left: Term, right: Term, scale: Scalar) -> Terms:
    count = left.parameters
    own, other = left.width - count, right.width - count

    def joined(first: Powers, second: Powers) -> Powers:
        return (
            *[(widened(form, left.width, other), exponent) for form, exponent in first],
            *[(widened(form, count, own), exponent) for form, exponent in second],
        )

    shared = [a * b for a, b in zip(left.bases[:count], right.bases, strict=False)]
    return make_term(
        count,
        left.names + right.names[count:],
        bases=[*shared, *left.bases[count:], *right.bases[count:]],
        numerator=joined(left.numerator, right.numerator),
        denominator=joined(left.denominator, right.denominator),
        region=[widened(f, left.width, other) for f in left.region]
        + [widened(f, count, own) for f in right.region],
        scale=scale,
    )


def whole_power(terms: Terms, exponent: int) -> Terms:
    """terms^exponent, for exponent ≥ 1."""
    if len(terms) == 1 and _is_sum_free(term := next(iter(terms))):
        return make_term(
            term.parameters,
            term.names,
            bases=[power(base, exponent) for base in term.bases],
            numerator=[(form, own * exponent) for form, own in term.numerator],
            denominator=[(form, own * exponent) for form, own in term.denominator],
            scale=power(terms[term], exponent),
        )
    if (count := sum(term.width > term.parameters for term in terms)) > 1:  # Products of these never merge.
        foresee(_STEPS_PER_PRODUCT * count ** min(exponent, 64))
    foresee(exponent * len(terms))
    total = terms
    for _ in paced(range(exponent - 1 if terms else 0)):
        total = multiplied(total, terms)
    return total


def summed(terms: Terms, bounds: Iterable[Linear], scale: Scalar = ONE) -> Terms:
    """The sum over the last variable in scope, within ``bounds``."""
    total: Terms = {}
    for term, value in terms.items():
        count = term.parameters
        inner = make_term(
            count - 1,
            term.names,
            bases=term.bases,
            numerator=term.numerator,
            denominator=term.denominator,
            region=[*term.region, *(widened(form, count, term.width - count) for form in bounds)],
            scale=value,
        )
        add_terms(total, inner, scale)
    return total


def _is_sum_free(term: Term) -> bool:
    return term.width == term.parameters and not term.region


def as_linear(terms: Terms, count: int) -> list[Scalar] | None:
    """The coefficients of ``count`` variables and the constant, if the terms add up to a linear function."""
    total: list[Scalar] = [ZERO] * (count + 1)
    for term, value in terms.items():
        degree = sum(exponent for _, exponent in term.numerator)
        if not _is_sum_free(term) or term.denominator or degree > 1 or any(b != 1 for b in term.bases):
            return None
        form = term.numerator[0][0] if degree else unit(count, count + 1)
        total = [entry + value * a for entry, a in zip(total, form, strict=True)]
    return total


def cleared(coefficients: Sequence[Scalar] | None) -> tuple[Linear, int] | None:
    """Rational coefficients as an integer form and its denominator."""
    rationals = [entry for entry in coefficients or () if isinstance(entry, fmpq)]
    if coefficients is None or len(rationals) < len(coefficients):
        return None
    denominator = lcm(*(int(entry.q) for entry in rationals))
    return tuple([int((entry * denominator).p) for entry in rationals]), denominator


def gathered(terms: Terms, names: Sequence[str]) -> Terms:
    """A linear function as one term. Anything else is left as it is."""
    linear = cleared(as_linear(terms, len(names)))
    if linear is None:
        return terms
    return make_term(len(names), names, numerator=[(linear[0], 1)], scale=fmpq(1, linear[1]))


def inverted(terms: Terms) -> Terms | None:
    """1/terms as one term, or nothing if the terms add up to 0. None if that has no linear factors only."""
    if not terms:
        return {}
    first, scale = next(iter(terms.items()))
    shares = {term: share for term, value in terms.items() if isinstance(share := value / scale, fmpq)}
    if len(shares) < len(terms) or not all(_is_sum_free(t) and t.bases == first.bases for t in terms):
        return None
    fraction = (
        (ONE, first.numerator, first.denominator) if len(terms) == 1 else _one_fraction(shares, first.width)
    )
    if fraction is None:
        return None
    content, above, below = fraction
    if not content:
        return {}
    bases = [1 / base for base in first.bases]
    return make_term(
        first.width, first.names, bases=bases, numerator=below, denominator=above, scale=1 / (scale * content)
    )


def _one_fraction(terms: dict[Term, fmpq], width: int) -> tuple[fmpq, Powers, Powers] | None:
    """The constant, the numerator and the denominator of the terms' sum, if they factor into linear forms."""
    ring = fmpq_mpoly_ctx.get(("y", width))
    common: dict[Linear, int] = {}
    for term in terms:
        common |= {form: max(exponent, common.get(form, 0)) for form, exponent in term.denominator}

    def expanded(form: Linear, exponent: int) -> fmpq_mpoly:
        spend(10 * (exponent + 1) ** max(2, sum(map(bool, form))))
        return (
            sum((a * y for a, y in zip(form, ring.gens(), strict=False)), ring.constant(form[-1])) ** exponent
        )

    total = ring.constant(0)
    for term, value in terms.items():
        missing = [
            (form, exponent - dict(term.denominator).get(form, 0)) for form, exponent in common.items()
        ]
        total += prod((expanded(*pair) for pair in (*term.numerator, *missing)), start=ring.constant(value))
    content, factors = total.factor()
    above = []
    for factor, exponent in factors:
        if factor.total_degree() > 1:
            return None
        linear = cleared([factor[unit(place, width + 1)[:width]] for place in range(width + 1)])
        assert linear is not None
        above.append((linear[0], int(exponent)))
        content /= fmpq(linear[1]) ** exponent
    return content, tuple(above), tuple(common.items())

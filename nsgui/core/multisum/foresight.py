"""Refusing a conversion before the work, where its forms show how many residue classes or nested sums lie ahead."""

from collections.abc import Sequence
from math import gcd

from nsgui.core.budget import foresee, foresee_product_of_sums, too_many_classes
from nsgui.core.nested.forms import Form, depth_of

_STEPS_PER_PAIR = 25
_STEPS_PER_CHAIN = 150
_STEPS_PER_CLASS = 1000


def foresee_product(first: Form, second: Form) -> None:
    """Classes of coprime moduli multiply, and each must then be summed, joined with others and written."""
    (modulus, count), (other_modulus, other_count) = _classes(first), _classes(second)
    joint = count * other_count // gcd(modulus, other_modulus)
    if joint > max(count, other_count):
        foresee(_STEPS_PER_CLASS * joint, too_many_classes(joint))


def foresee_stuffles(factors: Sequence[Form]) -> None:
    foresee_product_of_sums(sum(depth_of(form) > 0 for form in factors), _STEPS_PER_CHAIN)


def foresee_summation(summand: Form, period: int) -> None:
    """Σ_{t ≤ x} of a polynomial on one class of t has a term for each class of x."""
    waves = {(wave, factor.exponent) for wave, factor, _ in summand if factor.exponent >= 0}
    pairs = sum(int(wave.step.p) // gcd(int(wave.step.p), period) for wave, _ in waves)
    foresee(_STEPS_PER_PAIR * pairs, too_many_classes(_classes(summand)[0]))


def foresee_constants(summand: Form, period: int) -> None:
    """The same before the classes are joined, which may spare the higher powers most of theirs."""
    foresee_summation({key: value for key, value in summand.items() if not key[1].exponent}, period)


def _classes(form: Form) -> tuple[int, int]:
    """The longest modulus among the coefficients, and the number of its classes that occur."""
    waves = {wave for wave, _, _ in form}
    modulus = max((int(wave.step.p) for wave in waves), default=1)
    return modulus, len({wave.support for wave in waves if wave.step == modulus})

"""Sums that are symmetric in their letters, as polynomials in single sums.

Let P(M) be the sum of Z(∞; w) over all orders w of the letters in M. In its product with one more single sum, the new
index either differs from all the others or meets one of them:

    Z(a)·P(M) = P(M, a) + Σ_{b in M} P(M with a·b in place of b).

That needs no table of nested sums, so it reaches high weights. It applies to letters with bases ±1, where a constant
holds every order of them with the same coefficient. ζ(2, 2, 2) is its own only order, and is π⁶/7!:

>>> from nsgui.core.constants.ring import PI, sum_atom
>>> without_symmetric_sums(sum_atom((Letter(2),) * 3)) == PI**6 / 5040
True

Reference: M. E. Hoffman, "Multiple harmonic series", Pacific J. Math. 152 (1992) 275–290.
"""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from math import factorial, prod

from flint import fmpq

from nsgui.core.constants.integrals import HARMONIC, level_of, weight_of
from nsgui.core.constants.relations import Family
from nsgui.core.constants.ring import Exact, Monomial, combine
from nsgui.core.constants.tables import table_value
from nsgui.core.constants.work_limits import MAX_WEIGHT
from nsgui.core.nested.words import Letter, Word, merge

# Letters of even weight give powers of π. The others give a term for each partition, which soon says little.
_MOST_ODD_LETTERS = 6


def without_symmetric_sums(constant: Exact) -> Exact:
    """The same value, with each complete set of orders written in single sums."""
    groups: dict[tuple[Word, Monomial], list[Monomial]] = {}
    for monomial in constant.terms:
        for atom, power in monomial:
            if atom.kind == "sum" and power == 1 and _is_suitable(atom.word):
                groups.setdefault((_sorted(atom.word), monomial - {(atom, 1)}), []).append(monomial)
    for (letters, cofactor), monomials in groups.items():
        repeats = prod(map(factorial, Counter(letters).values()))
        share, *others = (constant.terms.get(monomial, fmpq(0)) for monomial in monomials)
        if len(monomials) * repeats == factorial(len(letters)) and all(other == share for other in others):
            constant += Exact({cofactor: fmpq(1, repeats)}) * _all_orders(letters) * share
            constant -= Exact(dict.fromkeys(monomials, fmpq(1))) * share
    return constant


def _is_suitable(word: Word) -> bool:
    return (
        len(word) > 1
        and level_of(word) in (1, 2)
        and weight_of(word) <= MAX_WEIGHT
        and not any(letter.offset or letter is HARMONIC for letter in word)
        and sum(letter.weight % 2 for letter in word) <= _MOST_ODD_LETTERS
    )


def _sorted(letters: Iterable[Letter]) -> Word:
    return tuple(sorted(letters, key=lambda letter: (-letter.weight, letter.base == 1)))


@lru_cache(maxsize=1 << 13)
def _all_orders(letters: Word) -> Exact:
    """P(letters). Taking out the heaviest keeps the different arguments few."""
    if len(letters) == 1:
        return table_value(letters, Family(level_of(letters), weight_of(letters), 1))
    first, rest = letters[0], letters[1:]
    terms = [(_all_orders((first,)) * _all_orders(rest), 1)]
    for other, count in Counter(rest).items():
        ((met, _),), place = merge(first, other), rest.index(other)
        terms.append((_all_orders(_sorted((met, *rest[:place], *rest[place + 1 :]))), -count))
    return combine(terms)

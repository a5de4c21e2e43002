"""Closed forms found numerically, for the sums that exact reduction leaves.

Known relations have rational coefficients and keep the weight, the number of integrations. So for a constant x of
weight w, lattice reduction looks for integers with

    c·x = Σ c_k·m_k,

where the m_k are the products of weight w of π, logarithms and classical polylogarithms that suit the sums' bases.
It applies to sums without offsets whose basis stays small. A relation is confirmed at twice the precision, but is
not proved, and must be labelled so. Euler's ζ(3, 1) = π⁴/360:

>>> recognise(sum_atom((Letter(3), Letter(1))))[0] == PI**4 / 360
True

References: A. K. Lenstra, H. W. Lenstra and L. Lovász, "Factoring polynomials with rational coefficients", Math.
Ann. 261 (1982) 515–534; for such searches, J. M. Borwein, D. M. Bradley, D. J. Broadhurst and P. Lisoněk, "Special
values of multiple polylogarithms", Trans. Amer. Math. Soc. 353 (2001) 907–941, arXiv:math/9910045.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise, permutations
from math import lcm, log10
from typing import cast

from flint import fmpq

from nsgui.core.algebra.cyclotomic import (
    IMAGINARY_UNIT,
    Cyclotomic,
    Scalar,
    compare_modulus,
    conductor,
    conjugate,
    real_sign,
    root_of_unity,
    sort_key,
)
from nsgui.core.algebra.scalars import accumulate
from nsgui.core.constants.balls import scalar_bits
from nsgui.core.constants.integrals import level_of, partial_products
from nsgui.core.constants.lattice import integer_relations, solve_for_last
from nsgui.core.constants.logarithms import logarithm, primes_of, related_logarithms
from nsgui.core.constants.reduction import reduce
from nsgui.core.constants.ring import (
    PI,
    UNIT,
    Atom,
    Exact,
    Monomial,
    combine,
    mirrored,
    monomial_key,
    monomial_weight,
    sum_atom,
)
from nsgui.core.constants.tables import imaginary_count, named_parts, reflected_polylogs
from nsgui.core.constants.work_limits import MAX_SEARCH_BASIS
from nsgui.core.nested.words import Letter, Word

_MAX_SUMS = 60
_MAX_WEIGHT = 20
_PI_BITS = 256
# The multiple has about the length of a factorial of the weight.
_PI_BITS_PER_WEIGHT = 16
_MAX_POINTS = 7
_SIZE_GAP_BITS = 192
_SMALL_LEVELS = (1, 2, 4, 3, 6, 8, 12)


def recognise(constant: Exact) -> tuple[Exact, int] | None:
    """A reduced constant without its nested sums, and the digits that confirm it, if such a form is found.

    Known relations have rational coefficients and keep the weight, so the terms with nested sums are sorted by
    weight and by the irrational part and the size of their coefficients, and each group is recognised alone.
    """
    words = {atom.whole.word for atom in constant.atoms if atom.is_nested}
    if not 0 < len(words) <= _MAX_SUMS:
        return None
    if (found := _power_of_pi(constant)) is not None:
        return found
    if any(letter.offset for word in words for letter in word):
        return None
    return _without(constant, {atom.whole for atom in constant.atoms if atom.is_nested})


def _power_of_pi(constant: Exact) -> tuple[Exact, int] | None:
    """A rational multiple of π^weight, as sums with much symmetry are, however many nested sums they leave."""
    weights = set(map(monomial_weight, constant.terms))
    is_rational = all(isinstance(value, fmpq) for value in constant.terms.values())
    if len(weights) > 1 or not is_rational or (weight := weights.pop()) % 2 or not constant.is_real:
        return None
    if len(constant.terms) < 3 and weight <= _MAX_WEIGHT:
        return None  # The general search takes these.
    bits = max(_PI_BITS, _PI_BITS_PER_WEIGHT * weight)
    solved = solve_for_last(integer_relations([PI**weight, constant], bits))
    return (PI**weight * solved[1][0], int(2 * bits * log10(2)) - 20) if solved.get(1) else None


def fewer_polylogs(constant: Exact) -> tuple[Exact, int] | None:
    """The same for classical polylogarithms inside the unit circle, as in Li₂(1/3) − Li₂(1/9)/6."""
    polylogs = _inner_polylogs(constant)
    if not 1 < len(polylogs) <= _MAX_SUMS or any(atom.is_nested for atom in constant.atoms):
        return None
    found = _without(constant, polylogs)
    return found if found is not None and len(_inner_polylogs(found[0])) < len(polylogs) else None


def _inner_polylogs(constant: Exact) -> set[Atom]:
    """Those that no table relates."""
    wholes = {atom.whole for atom in constant.atoms}
    return {a for a in wholes if len(a.word) == 1 and not level_of(a.word) and a.word[0].base != fmpq(1, 2)}


def _without(constant: Exact, unwanted: set[Atom]) -> tuple[Exact, int] | None:
    words = {atom.word for atom in unwanted}
    closed, groups = _groups(constant.in_real_atoms(), words | set(map(mirrored, words)))
    confirmed = []
    for (weight, parity, factor), terms in groups.items():
        for part in _by_size(terms):
            size = part[max(part, key=monomial_key)]
            found = _search(Exact(part) / size, weight, parity) if weight <= _MAX_WEIGHT else None
            if found is None:
                return None
            closed += factor * found[0] * size
            confirmed.append(found[1])
    return (reduce(closed), min(confirmed)) if confirmed else None


def _by_size(terms: dict[Monomial, Scalar]) -> Iterator[dict[Monomial, Scalar]]:
    """The terms, parted where their coefficients lie further apart than those of a relation that can be found."""
    sizes = {m: c.p.bit_length() - c.q.bit_length() for m, c in cast(dict[Monomial, fmpq], terms).items()}
    ordered = sorted(terms, key=sizes.__getitem__)
    cuts = [k for k in range(1, len(ordered)) if sizes[ordered[k]] - sizes[ordered[k - 1]] > _SIZE_GAP_BITS]
    for start, end in pairwise([0, *cuts, len(ordered)]):
        yield {monomial: terms[monomial] for monomial in ordered[start:end]}


def _groups(
    constant: Exact, words: set[Word]
) -> tuple[Exact, dict[tuple[int, int, Exact], dict[Monomial, Scalar]]]:
    """The terms without the sums of these words; and the others by weight, parity and common factor, over Q."""
    field = lcm(*map(conductor, constant.terms.values()))
    closed: dict[Monomial, Scalar] = {}
    groups: dict[tuple[int, int, Exact], dict[Monomial, Scalar]] = {}
    for monomial, value in constant.terms.items():
        if not any(atom.whole.word in words for atom, _ in monomial):
            closed[monomial] = value
            continue
        period = frozenset((atom, power) for atom, power in monomial if atom.weight and power > 0)
        for k, rational in enumerate(value.coordinates(field) if isinstance(value, Cyclotomic) else [value]):
            if rational:
                factor = Exact({monomial - period: root_of_unity(k, field)})
                key = monomial_weight(period), imaginary_count(period) % 2, factor
                accumulate(groups.setdefault(key, {}), period, rational)
    return Exact(closed), groups


@lru_cache(maxsize=256)
def _search(target: Exact, weight: int, parity: int) -> tuple[Exact, int] | None:
    """Try ever larger bases. The precision allows coefficients of about 8 digits, and more in a small basis."""
    words = sorted((atom.whole for atom in target.atoms if atom.whole.word), key=lambda atom: atom.key)
    tried: list[Monomial] = []
    for generators in _generator_sets([atom.word for atom in words], weight):
        products = (m for m in _products(generators, weight) if imaginary_count(m) % 2 == parity)
        monomials = list(islice(products, MAX_SEARCH_BASIS + 1))
        if len(monomials) > MAX_SEARCH_BASIS or monomials == tried:
            continue
        tried = monomials
        basis = [Exact({monomial: fmpq(1)}) for monomial in monomials]
        bits = 512 if len(basis) < 12 else 896 if len(basis) < 28 else 1280
        solved = solve_for_last(integer_relations([*basis, target], bits))
        if len(basis) in solved:
            return combine((basis[k], c) for k, c in solved[len(basis)].items()), int(
                2 * bits * log10(2)
            ) - 20
    return None


def _products(generators: Sequence[Atom], weight: int) -> Iterator[Monomial]:
    """The monomials of that weight, those in the earlier generators first."""
    if weight == 0:
        yield UNIT
    elif generators:
        *earlier, last = generators
        for power in range(weight // last.weight + 1):
            for rest in _products(earlier, weight - power * last.weight):
                yield rest | {(last, power)} if power else rest


def _generator_sets(words: Sequence[Word], weight: int) -> Iterator[list[Atom]]:
    level = lcm(*map(level_of, words))
    if level:
        for lower in _SMALL_LEVELS:
            if level % lower == 0:
                yield _atoms(_at_level(lower, weight))
        return
    points = {1 / form.base for word in words for form in partial_products(word)} | {fmpq(0), fmpq(1)}
    if max(map(scalar_bits, points)) > 24 or weight > 6:
        return
    if len(points) > _MAX_POINTS:
        primes = sorted(set().union(*(primes_of(point) for point in points if point)))
        yield _atoms([*_at_level(4, weight), *(logarithm(fmpq(prime)) for prime in primes)])
        return
    ordered = sorted(points, key=sort_key)
    known = [*_at_level(2, weight), *_logarithms(ordered)]
    yield _atoms(known)
    arguments = _cross_ratios(ordered)
    for count in (2, 4, 8, 14):
        polylogs = [
            part
            for m in range(2, weight + 1)
            for x in arguments[:count]
            for part in named_parts((Letter(m, x),))
        ]
        yield _atoms([*known, *polylogs])


def _atoms(constants: Sequence[Exact]) -> list[Atom]:
    return list(dict.fromkeys(a for c in constants for a in sorted(c.atoms, key=lambda atom: atom.key)))


def _at_level(level: int, weight: int) -> list[Exact]:
    """π, and the classical polylogarithms that belong to a level."""
    words = [(Letter(m, root_of_unity(k, level)),) for m in range(1, weight + 1) for k in range(level)][1:]
    found = [PI, *(part for word in words for part in reduce(sum_atom(word)).parts())]
    for m in range(3, weight + 1):
        for word, _ in reflected_polylogs(level, m):
            real, imaginary = named_parts(word)
            # Real parts of weight 3, and of weight 4 at (1 + i)/2, are known in other terms.
            is_known = m == 3 or (m == 4 and conductor(word[0].base) == 4)
            found += [imaginary] if is_known else [real, imaginary]
    return found


def _logarithms(points: Sequence[Scalar]) -> list[Exact]:
    """Independent logarithms for the differences between the integral's poles and ends."""
    differences = {a - b for a, b in permutations(points, 2)}
    primes = sorted(set().union(*map(primes_of, differences)))
    values = [logarithm(value) for value in (*map(fmpq, primes), *sorted(differences, key=sort_key))]
    independent = related_logarithms(_atoms(values))
    return [value.substitute(independent) for value in values]


def _cross_ratios(points: Sequence[Scalar]) -> list[Scalar]:
    """The cross-ratios of the points and ∞ that lie inside the unit circle, simplest first."""
    ratios = {(a - b) / (a - c) for a, b, c in permutations(points, 3)}
    ratios |= {(a - b) * (c - d) / ((a - d) * (c - b)) for a, b, c, d in permutations(points, 4)}
    inside = [x for x in ratios if compare_modulus(x) < 0 and real_sign(x / IMAGINARY_UNIT) >= 0]
    return sorted(
        (x for x in inside if x != fmpq(1, 2)),
        key=lambda x: (scalar_bits(x * conjugate(x)), real_sign(x) < 0, sort_key(x)),
    )

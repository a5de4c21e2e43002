"""Exact simplification of a constant: every step here is a theorem.

It applies to any polynomial in the sums Σ_{i_1 > … > i_k ≥ 1} Π x_j^(i_j)/(i_j − a_j)^(m_j), and leaves what it
cannot reduce. The offsets a_j are traded for roots of the x_j. The map t → 1 − t in a sum's iterated integral is
tried, which may take it to roots of unity or lower its depth. Symmetric sums become products of single ones. Sums at
roots of unity are then looked up in `tables`, others are written by the shuffle product in those of Lyndon words, and
logarithms are made independent. Euler's Li₂(1/2) = π²/12 − (log 2)²/2:

>>> from nsgui.core.constants.ring import PI
>>> from nsgui.core.nested.words import Letter
>>> reduce(sum_atom((Letter(2, fmpq(1, 2)),))) == PI**2 / 12 - logarithm(fmpq(2)) ** 2 / 2
True

References: J. M. Borwein, D. M. Bradley, D. J. Broadhurst and P. Lisoněk, "Special values of multiple
polylogarithms", Trans. Amer. Math. Soc. 353 (2001) 907–941, arXiv:math/9910045; D. E. Radford, "A natural ring
basis for the shuffle algebra and an application to group schemes", J. Algebra 58 (1979) 432–454.
"""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from math import lcm

from flint import fmpq

from nsgui.core.algebra.cyclotomic import sort_key
from nsgui.core.constants.integrals import (
    HARMONIC,
    Differential,
    Integral,
    integral_of,
    level_of,
    shuffle,
    substitute,
    weight_of,
    word_of,
)
from nsgui.core.constants.logarithms import logarithm, related_logarithms
from nsgui.core.constants.offsets import denominator_of, without_offsets
from nsgui.core.constants.relations import Family, reflections
from nsgui.core.constants.ring import Atom, Exact, combine, sum_atom
from nsgui.core.constants.symmetric import without_symmetric_sums
from nsgui.core.constants.tables import table_value
from nsgui.core.constants.work_limits import (
    MAX_DOUBLE_WEIGHT,
    MAX_LEVEL,
    MAX_TABLE_WEIGHT,
    MAX_TABLE_WORDS,
    MAX_WEIGHT,
)
from nsgui.core.nested.words import Word

_MAX_SHUFFLE_WEIGHT = 7
MANY_SUMS = 40
_MAX_UNTABLED_SUMS = 1500


def reduce(constant: Exact, many: int = MANY_SUMS) -> Exact:
    """The same value in the generators of the tables, logarithms and classical polylogarithms, as far as may be.

    Each sum first goes to the smallest table that holds it. Sums that survive go together to the largest, and
    so do multiple zeta values of which there are more than ``many`` of one weight.
    """
    if _is_hopeless(constant):
        return reduce_simple_sums(constant)
    constant = _map_sums(constant, _plain)
    constant = _map_sums(constant, _at_roots_of_unity)
    if len(constant.atoms) <= many:
        constant = without_symmetric_sums(constant)
    constant = _in_real_atoms(_map_sums(_by_largest_table(constant, many), _by_own_table))
    for weight in sorted({atom.weight for atom in constant.atoms if atom.is_nested}, reverse=True):
        constant = _by_common_table(constant, weight)
    constant = _in_real_atoms(constant.substitute(_with_reduced_arguments))
    return constant.substitute(related_logarithms(constant.atoms))


def reduce_simple_sums(constant: Exact) -> Exact:
    """`reduce` for the multiple zeta values, alternating sums and classical polylogarithms alone."""
    simple = {atom for atom in constant.atoms if _is_simple(atom.whole.word)}
    pure = Exact({m: value for m, value in constant.terms.items() if all(atom in simple for atom, _ in m)})
    mixed = (constant - pure).substitute(lambda atom: reduce(Exact(atom)) if atom in simple else Exact(atom))
    return reduce(pure) + mixed


def _is_simple(word: Word) -> bool:
    family = _family(word)
    if len(word) < 2:
        return not _has_offsets(word) or family.level in (2, 3, 4, 6)
    return family.level <= 2 and _is_affordable(family)


def _is_hopeless(constant: Exact) -> bool:
    """Whether so many sums lie beyond the tables that no closed form will come of them."""
    words = {atom.whole.word for atom in constant.atoms}
    beyond = (word for word in words if len(word) > 1 and not _is_affordable(_family(word)))
    return sum(denominator_of(word) ** len(word) for word in beyond) > _MAX_UNTABLED_SUMS


def _family(word: Word) -> Family:
    """The family of the sums without offsets that make up this one."""
    return Family(level_of(word) * denominator_of(word), weight_of(word), len(word))


def _in_real_atoms(constant: Exact) -> Exact:
    """Splitting into re and im lets a sum cancel against its conjugate. It is done only if that is no longer."""
    split = constant.in_real_atoms()
    return split if len(split.atoms) <= len(constant.atoms) or split.is_real else constant


def _map_sums(constant: Exact, image: Callable[[Word], Exact]) -> Exact:
    """The constant with each sum replaced, also under re and im."""

    def replaced(atom: Atom) -> Exact:
        if atom.whole.kind != "sum":
            return Exact(atom)
        value = image(atom.whole.word)
        return value if atom.kind == "sum" else value.parts()[atom.kind == "im"]

    return constant.substitute(replaced)


def _with_reduced_arguments(atom: Atom) -> Exact:
    if atom.kind in ("re", "im") or not atom.arguments:
        return Exact(atom)
    arguments = tuple(map(reduce, atom.arguments))
    if atom.kind == "power" and arguments[1] == Exact(-1):
        return arguments[0] ** -1
    return Exact(Atom(atom.kind, arguments))


@lru_cache(maxsize=1 << 12)
def _plain(word: Word) -> Exact:
    value = without_offsets(word) if _has_offsets(word) else None
    return sum_atom(word) if value is None else value


def _has_offsets(word: Word) -> bool:
    return any(letter.offset for letter in word)


def _at_roots_of_unity(word: Word) -> Exact:
    """The sum after t → 1 − t, if that takes it to a table, or lowers the depth of a multiple zeta value."""
    level = level_of(word)
    if _has_offsets(word) or level > 1 or not 1 < weight_of(word) <= MAX_WEIGHT:
        return sum_atom(word)
    integral = integral_of(word)
    ((image, sign),) = substitute(integral[::-1], reflections(set(integral))).items()
    mirrored = word_of(image)
    if level == 1:
        is_better = len(mirrored) < len(word)
    else:
        is_better = _is_affordable(Family(level_of(mirrored), len(image), len(image)))
    return sum_atom(mirrored) * sign if is_better else sum_atom(word)


def _is_affordable(family: Family) -> bool:
    is_double = family.level == 1 and family.depth == 2
    limit = MAX_WEIGHT if family.depth == 1 else MAX_DOUBLE_WEIGHT if is_double else MAX_TABLE_WEIGHT
    return 1 <= family.level <= MAX_LEVEL and family.weight <= limit and family.size <= MAX_TABLE_WORDS


@lru_cache(maxsize=1 << 12)
def _by_own_table(word: Word) -> Exact:
    if _has_offsets(word):
        return sum_atom(word)
    family = Family(level_of(word), weight_of(word), len(word))
    if family.weight == 1:
        return -logarithm(1 - word[0].base)
    if _is_affordable(family):
        return table_value(word, family)
    return _by_shuffle(word) if family.weight <= _MAX_SHUFFLE_WEIGHT else sum_atom(word)


def _by_largest_table(constant: Exact, many: int) -> Exact:
    """So many multiple zeta values of one weight would need every table of that weight, so take the largest alone."""
    counts = Counter(atom.weight for atom in constant.atoms if level_of(atom.word) == 1 and atom.word)
    families = {
        weight: next(
            filter(_is_affordable, (Family(1, weight, depth) for depth in range(weight, 0, -1))), None
        )
        for weight, count in counts.items()
        if count > many
    }

    def image(word: Word) -> Exact:
        family = families.get(weight_of(word))
        is_held = family and level_of(word) == 1 and len(word) <= family.depth and not _has_offsets(word)
        return table_value(word, family) if family and is_held else sum_atom(word)

    return _map_sums(constant, image) if families else constant


def _by_common_table(constant: Exact, weight: int) -> Exact:
    """Reduce the nested sums of one weight in a table that holds them all, or else in the full one of each."""
    words = {
        word
        for atom in constant.atoms
        if atom.weight == weight and (word := atom.whole.word) and level_of(word) and not _has_offsets(word)
    }
    level = lcm(*map(level_of, words))

    def image(word: Word) -> Exact:
        if word in words:
            own, deepest = level_of(word), max(map(len, words))
            for family in (Family(n, weight, depth) for depth in (weight, deepest) for n in (level, own)):
                if _is_affordable(family):
                    return table_value(word, family)
        return sum_atom(word)

    return _map_sums(constant, image)


def _by_shuffle(word: Word) -> Exact:
    """Radford's theorem: every integral is a polynomial in those that are Lyndon words.

    The shuffle of the first Lyndon factor with the rest holds the word itself, and otherwise only earlier words.
    """
    integral = integral_of(word)
    cut = _lyndon_length(integral)
    if cut == len(integral):
        return sum_atom(word)
    head, rest = integral[:cut], integral[cut:]
    product = dict(shuffle(head, rest))
    own = product.pop(integral)
    others = combine((_by_own_table(word_of(other)), count) for other, count in product.items())
    return (_by_own_table(word_of(head)) * _by_own_table(word_of(rest)) - others) / fmpq(own)


def _lyndon_length(integral: Integral) -> int:
    """The length of the longest prefix that precedes all its own suffixes."""
    keys = [_form_key(form) for form in integral]
    return max(n for n in range(1, len(keys) + 1) if all(keys[:n] < keys[k:n] for k in range(1, n)))


def _form_key(form: Differential) -> tuple[object, ...]:
    """With ω₀ first and ω(1) last, the Lyndon factors of a convergent integral converge."""
    return (0,) if form is None else (2,) if form is HARMONIC else (1, sort_key(form.base))

"""Every sum of a family in terms of a few generators, by solving its relations when it is first needed.

A family is the convergent sums of one weight, up to one depth, whose bases are N-th roots of unity. Its `relations`
are a linear system over Q in these sums and in the products of lighter generators. Exact elimination writes each
sum in the products and in as few new generators as the relations allow, best known first. That is a proof of each
value, but not of the generators' independence. It applies while the family, of up to about (N + 1)^weight sums, is
small. Euler's ζ(3, 1) = π⁴/360:

>>> from nsgui.core.constants.ring import PI
>>> table_value((Letter(3), Letter(1)), Family(level=1, weight=4, depth=2)) == PI**4 / 360
True

The relations have rational coefficients if the generators π and im(…) are taken times i. Within this module and
`relations`, those atoms stand for such multiples; `table_value` puts the factors back.

For the method: J. Blümlein, D. J. Broadhurst and J. A. M. Vermaseren, "The multiple zeta value data mine", Comput.
Phys. Commun. 181 (2010) 582–625, arXiv:0907.2557. No published table is used.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, reduce
from math import lcm
from typing import Any, TypeAlias, cast

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, nmod_mat

from nsgui.core.algebra.cyclotomic import IMAGINARY_UNIT, compare_modulus, conjugate, real_sign
from nsgui.core.constants.integrals import (
    Differential,
    Integral,
    integral_of,
    level_of,
    substitute,
    word_of,
)
from nsgui.core.constants.logarithms import logarithm, related_logarithms
from nsgui.core.constants.relations import Family, Row, alphabet, members, reflections, relations
from nsgui.core.constants.ring import Atom, Exact, Monomial, combine, monomial_key, sum_atom
from nsgui.core.garbage_collection import collector_paused
from nsgui.core.nested.words import Letter, Word

_Unknown: TypeAlias = Integral | Monomial

_PRIME = 2**61 - 1


def table_value(word: Word, family: Family) -> Exact:
    """The value of one of the family's sums."""
    return _turned(table(family)[integral_of(word)], 1)


def _turned(constant: Exact, direction: int) -> Exact:
    """The constant with each π and im(…) multiplied by i^direction."""
    return Exact(
        {
            monomial: value * IMAGINARY_UNIT ** (direction * imaginary_count(monomial) % 4)
            for monomial, value in constant.terms.items()
        }
    )


def imaginary_count(monomial: Monomial) -> int:
    """The number of factors π and im(…). It is even in the real part of a sum, and odd in the imaginary part."""
    return sum(power for atom, power in monomial if atom.kind in ("pi", "im"))


@lru_cache(maxsize=128)
def table(family: Family) -> Mapping[Integral, Exact]:
    """The values of the family's integrals."""
    integrals = list(members(family))
    values = _logarithms(integrals) if family.weight == 1 else _solve(family, integrals)
    return dict(zip(integrals, values, strict=True))


def _logarithms(integrals: Sequence[Integral]) -> list[Exact]:
    values = [-logarithm(1 - word_of(integral)[0].base) for integral in integrals]
    independent = related_logarithms(set().union(*(value.atoms for value in values)))
    return [_turned(value.substitute(independent), -1) for value in values]


@collector_paused()
def _solve(family: Family, integrals: Sequence[Integral]) -> list[Exact]:
    """The unknowns are the integrals and the products of lighter generators. The products are kept first."""
    found = _distinct(_cleared(*relation) for relation in relations(family, table))
    monomials = sorted({key for row in found for key in row if isinstance(key, frozenset)}, key=monomial_key)
    columns = _columns([*integrals[::-1], *monomials], found)
    names = [Exact({monomial: fmpq(1)}) for monomial in monomials]
    selection: list[Mapping[Any, int]] = [{monomial: 1} for monomial in monomials]
    for name, row in _generators(family, integrals):
        names.append(name)
        selection.append(row)
    selection += [{integral: 1} for integral in integrals]
    vectors = _kernel(_matrix(found, columns)) * _matrix(selection, columns).transpose()
    return _in_first_independent(vectors, names)


def _distinct(rows: Iterable[dict[_Unknown, int]]) -> list[dict[_Unknown, int]]:
    """Without the rows that are empty, or the negatives of earlier ones, as half of the dualities are."""
    found: dict[frozenset[tuple[_Unknown, int]], dict[_Unknown, int]] = {}
    for row in rows:
        if row and frozenset((key, -count) for key, count in row.items()) not in found:
            found[frozenset(row.items())] = row
    return list(found.values())


def _cleared(combination: Row, value: Exact) -> dict[_Unknown, int]:
    """combination − value, with whole coefficients."""
    rationals = cast(Mapping[Monomial, fmpq], value.terms)
    scale = lcm(*(int(c.q) for c in rationals.values()))
    row: dict[_Unknown, int] = {integral: count * scale for integral, count in combination.items()}
    row.update((monomial, -int((c * scale).p)) for monomial, c in rationals.items())
    return row


def _columns(unknowns: Sequence[_Unknown], rows: Iterable[Mapping[_Unknown, int]]) -> dict[_Unknown, int]:
    """Two unknowns that a relation equates share a column. Duality halves their number, and the work is cubic."""
    pairs = (list(row) for row in rows if len(row) == 2 and not sum(row.values()))
    equals = {pair[0]: pair[1] for pair in pairs}
    places: dict[_Unknown, int] = {}
    return {unknown: places.setdefault(equals.get(unknown, unknown), len(places)) for unknown in unknowns}


def _matrix(rows: Sequence[Mapping[_Unknown, int]], columns: Mapping[_Unknown, int]) -> fmpz_mat:
    matrix = fmpz_mat(len(rows), max(columns.values(), default=-1) + 1)
    for position, row in enumerate(rows):
        entries: dict[int, int] = {}
        for unknown, count in row.items():
            column = columns[unknown]
            matrix[position, column] = entries[column] = entries.get(column, 0) + count
    return matrix


def _kernel(matrix: fmpz_mat) -> fmpz_mat:
    """Rows that span the solutions. Column k is then the k-th unknown, as a vector modulo the relations."""
    basis, nullity = matrix.nullspace()
    rows = ([basis[k, column] for k in range(matrix.ncols())] for column in range(nullity))
    return fmpz_mat([_primitive(row) for row in rows])


def _primitive(row: list[fmpz]) -> list[fmpz]:
    """FLINT leaves a long determinant in every entry."""
    content = reduce(fmpz.gcd, row)
    return [entry // content for entry in row]


def _in_first_independent(vectors: fmpz_mat, names: Sequence[Exact]) -> list[Exact]:
    """The columns after the named ones, in terms of the earliest named ones that are independent.

    Those are picked out modulo a prime, which is far quicker. Columns that are independent there are so over Q.
    """
    echelon, _ = nmod_mat(vectors, _PRIME).rref()
    pivots = [next(k for k, entry in enumerate(row) if entry) for row in echelon.tolist()]
    rows = vectors.tolist()
    square = fmpq_mat([[row[k] for k in pivots] for row in rows])
    solved = square.inv() * fmpq_mat([row[len(names) :] for row in rows])
    return [
        combine((names[k], share) for k, share in zip(pivots, column, strict=True) if share)
        for column in solved.transpose().tolist()
    ]


def _generators(family: Family, integrals: Sequence[Integral]) -> Iterator[tuple[Exact, Row]]:
    """The constants that may be left named, best known first, each with the integrals that it stands for."""
    words = sorted(map(word_of, integrals), key=_preference)
    for word in words:
        if len(word) == 1:
            yield from _parts(word, {integral_of(word): 1})
    if family.depth == family.weight:
        for word, pole in reflected_polylogs(family.level, family.weight):
            integral = integral_of(word)
            yield from _parts(word, substitute(integral[::-1], reflections(set(integral), pole)))
    for word in words:
        if len(word) > 1:
            yield from _parts(word, {integral_of(word): 1})


def reflected_polylogs(level: int, weight: int) -> Iterator[tuple[Word, Differential]]:
    """The Li_m(y) inside the unit circle that a reflection takes to this level, each with its pole.

    They are Li_m(1/2), Li_m((1 + i)/2), Li_m(i/√3) and the like.
    """
    roots = sorted(alphabet(level)[1:], key=lambda letter: level_of((letter,)))
    for c in (0, -1) if level % 2 == 0 else (0,):
        for root in roots:
            base = (root.base - c) / (root.base - 1)
            if base != 0 and compare_modulus(base) < 0:
                yield (Letter(weight, base),), Letter(1, fmpq(c)) if c else None


def _preference(word: Word) -> tuple[object, ...]:
    """Low level and depth, then odd weights that fall and are close together, as in ζ(5,3) and ζ(5,3,3)."""
    weights = [letter.weight for letter in word]
    is_usual = all(weight % 2 for weight in weights) and weights == sorted(weights, reverse=True)
    is_plain = all(letter.base == 1 for letter in word)
    ones = weights.count(1) if is_plain else 0
    signs = sum(letter.base != 1 for letter in word)
    return level_of(word), len(word), ones, not is_usual, signs, [-weight for weight in weights]


def _parts(word: Word, row: Row) -> Iterator[tuple[Exact, Row]]:
    """A real sum itself; otherwise twice its real part, and 2i times its imaginary part."""
    atom = Atom("sum", word=word)
    if atom.is_real:
        yield sum_atom(word), row
        return
    mirrored = {_conjugate(integral): count for integral, count in row.items()}
    for sign, part in zip((1, -1), named_parts(word), strict=True):
        yield 2 * part, {key: row.get(key, 0) + sign * mirrored.get(key, 0) for key in {*row, *mirrored}}


def named_parts(word: Word) -> tuple[Exact, Exact]:
    """The real and imaginary part of a sum. For imaginary y, Re Li_m(y) is written Li_m(y²)/2^m."""
    real, imaginary = sum_atom(word).parts()
    if len(word) == 1 and real_sign(word[0].base) == 0:
        real = sum_atom((Letter(word[0].weight, word[0].base ** 2),)) / 2 ** word[0].weight
    return real, imaginary


def _conjugate(integral: Integral) -> Integral:
    return tuple(None if form is None else _conjugate_form(form) for form in integral)


@lru_cache(maxsize=1 << 10)
def _conjugate_form(form: Letter) -> Letter:
    return Letter(1, conjugate(form.base))

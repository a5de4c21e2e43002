"""Polynomials in hypergeometric terms and in nested sums over them, and their complete reduction.

A *letter* is a basis element of the remainders of `reduction`, with its kernel. A *word* w stands for

    Z_w(k) = Σ_{0 ≤ j < k} w₁(j)·Z_{w₂…}(j),        Z_() = 1.

An element gives each word a coefficient. Summation by parts,

    Δ(G·Z_w) = ΔG·Z_w + G(k + 1)·w₁(k)·Z_{w₂…},

reduces the longest word first, and what is not summable makes a longer word. That one routine gives indefinite sums
and products of words. The words are linearly independent, so an element is 0 only if it has no terms.

C. Schneider, "A difference ring theory for symbolic summation", J. Symbolic Comput. 72 (2016) 82–127.
S. Chen, Y. Gao, H. Huang and C. Schneider, "Telescoping algorithms for Σ*-extensions via complete reductions",
RISC Report 25-05 (2025); arXiv:2506.08767.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeAlias

from nsgui.core.algebra.fractions import RationalFunction
from nsgui.core.budget import foresee_product_of_sums
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import substituted
from nsgui.core.expression.rewriting import written_out
from nsgui.core.recurrences.factorials import rising
from nsgui.core.telescoping.letters import NEAR, slope
from nsgui.core.telescoping.reading import Reader, refusal
from nsgui.core.telescoping.reduction import Kernel
from nsgui.core.telescoping.scope import Edge, Unsafe
from nsgui.core.telescoping.terms import (
    Atom,
    Gamma,
    Harmonic,
    Monomial,
    Opaque,
    Power,
    Singular,
    Terms,
    harmonic,
    names_in,
    plain,
    total,
)

_STEPS_PER_WORD = 2000


class Strided(Unsafe):
    """The argument of a factorial or of a harmonic number is whole only in steps of ``stride`` of the index."""

    def __init__(self, index: str, stride: int) -> None:
        self.index, self.stride = index, stride


class Letter(NamedTuple):
    kernel: Monomial
    factor: RationalFunction


Word: TypeAlias = tuple[Letter, ...]
Element: TypeAlias = dict[Word, Terms]


def is_product(atom: Atom) -> bool:
    """A product of a rational function is a hypergeometric term, though it may have no gamma values."""
    return isinstance(atom, Opaque) and isinstance(atom.tree, ex.Product)


def added(parts: Iterable[tuple[Word, Terms]]) -> Element:
    result: Element = {}
    for word, terms in parts:
        result[word] = result[word] + terms if word in result else terms
    return {word: terms for word, terms in result.items() if terms}


def scaled(element: Element, factor: Terms | RationalFunction | int) -> list[tuple[Word, Terms]]:
    return [(word, terms * factor) for word, terms in element.items()]


class Ring:
    """In the index of the reader's scope, which starts at 0."""

    def __init__(self, reader: Reader) -> None:
        assert reader.scope.index is not None
        self.reader, self.letters, self.index = reader, reader.letters, reader.scope.index
        self.k, self.one = self.letters[self.index], plain(self.letters, 1)
        self._kernels: dict[Monomial, Kernel] = {}
        self._products: dict[tuple[Word, Word], Element] = {}
        self._atoms: dict[Atom, Element] = {}

    @property
    def is_complete(self) -> bool:
        """Whether a remainder proves that there is no closed form."""
        return all(kernel.is_complete for kernel in self._kernels.values())

    def term(self, letter: Letter) -> Terms:
        return Terms(self.letters, [letter])

    def ratio(self, kernel: Monomial) -> RationalFunction:
        """T(k + 1)/T(k)."""
        base = ratio = self.letters.one
        for atom, count in kernel:
            if isinstance(atom, Power) and atom.exponent == self.k and self.index not in atom.base.names:
                base *= atom.base**count
            elif isinstance(atom, Gamma):
                ratio *= rising(atom.argument, self._steps(atom.argument)) ** count
            elif isinstance(atom, Opaque) and isinstance(node := atom.tree, ex.Product):
                end = self.reader.function(node.upper) + 1
                if self.index in ex.free_names(replace(node, upper=node.lower)) or self._steps(end) != 1:
                    raise refusal(node)
                step = self.reader.read(substituted(node.body, {node.index: self.letters.argument(end)}))
                if (function := step.function) is None:
                    raise refusal(node)
                ratio *= function**count
            else:
                raise Unsafe
        return ratio if self.letters.is_one(base) else ratio * base

    def _steps(self, argument: RationalFunction) -> int:
        steps = slope(argument, self.index).rational
        if steps is None or steps.q != 1 or abs(steps) > NEAR:
            raise Strided(self.index, int(steps.q)) if steps is not None and steps.q > 1 else Unsafe
        return int(steps)

    def kernel(self, key: Monomial) -> Kernel:
        if key not in self._kernels:
            self._kernels[key] = Kernel(
                self.letters, self.index, self.ratio(key), partial(self.reader.scope.is_at_least, bound=1)
            )
        return self._kernels[key]

    def parted(self, key: Monomial) -> tuple[Monomial, Monomial]:
        """The atoms that are free of the index, and the others."""
        own = tuple(pair for pair in key if self.index in names_in(pair[0]))
        return tuple(pair for pair in key if pair not in own), own

    def element(self, terms: Terms) -> Element:
        """With the nested sums among its atoms turned into words."""
        parts: list[tuple[Word, Terms]] = []
        harmonics = ([e for x, e in self._sums_in(key) if isinstance(x, Harmonic)] for key, _ in terms if key)
        foresee_product_of_sums(max(map(sum, harmonics), default=0), _STEPS_PER_WORD)
        for key, factor in terms:
            sums = self._sums_in(key)
            powers = [(x, e) for x, e in self.parted(key)[1] if isinstance(x, Power)]
            if powers and self.letters.is_one(self.ratio(tuple(powers))):
                key = tuple(pair for pair in key if pair not in powers)
            product: Element = {
                (): Terms(self.letters, [(tuple(pair for pair in key if pair not in sums), factor)])
            }
            for atom, count in sums:
                if count < 0:
                    raise refusal(atom.tree) if isinstance(atom, Opaque) else Unsafe
                if atom not in self._atoms:
                    self._atoms[atom] = self._nested(atom)
                for _ in range(count):
                    product = self.product(product, self._atoms[atom])
            parts += product.items()
        return added(parts)

    def _sums_in(self, key: Monomial) -> list[tuple[Harmonic | Opaque, int]]:
        own = self.parted(key)[1]
        return [(x, e) for x, e in own if isinstance(x, Harmonic | Opaque) and not is_product(x)]

    def _nested(self, atom: Harmonic | Opaque) -> Element:
        """A(k) = A(0) + Σ_{j<k} ΔA(j)."""
        letters, reader = self.letters, self.reader
        if isinstance(atom, Harmonic):
            change = harmonic(letters, atom.order, atom.argument + self._steps(atom.argument))
            first = Terms(letters, [(((atom, 1),), letters.one)])
            change, first = change - first, self.at_origin(first)
        else:
            node = written_out(atom.tree) if isinstance(atom.tree, ex.NamedSum) else atom.tree
            if not isinstance(node, ex.Sum) or (
                node.index != self.index and self.index in ex.free_names(node.body)
            ):
                raise refusal(atom.tree)
            low, high = reader.function(node.lower), reader.function(node.upper) + 1
            reader.scope.demand_at_least(high - low)
            change = total(letters, (self._crossed(node, end) * sign for end, sign in ((high, 1), (low, -1))))
            first = reader.read(substituted(atom.tree, {self.index: letters.argument(letters.zero)}))
        return added([((), first), *self.summed(self.element(change)).items()])

    def _crossed(self, node: ex.Sum, end: RationalFunction) -> Terms:
        """The terms that an end passes over as the index grows by 1."""
        steps = self._steps(end)
        places = range(steps) if steps > 0 else range(steps, 0)
        trees = (substituted(node.body, {node.index: self.letters.argument(end + place)}) for place in places)
        return total(self.letters, map(self.reader.read, trees)) * (1 if steps > 0 else -1)

    def product(self, first: Element, second: Element) -> Element:
        pairs = ((self._word_product(u, v), x * y) for u, x in first.items() for v, y in second.items())
        return added(part for element, factor in pairs for part in scaled(element, factor))

    def _word_product(self, u: Word, v: Word) -> Element:
        if not (u and v):
            return {u + v: self.one}
        if (u, v) not in self._products:
            a, b = self.term(u[0]), self.term(v[0])
            cases = ((u[1:], v, a), (u, v[1:], b), (u[1:], v[1:], self.element(a * b).get((), a * 0)))
            change = added(
                part for x, y, factor in cases for part in scaled(self._word_product(x, y), factor)
            )
            self._products[u, v] = self._products[v, u] = self.summed(change)
        return self._products[u, v]

    def reduce(self, element: Element) -> tuple[Element, Element]:
        """G and R with element = Δ(G + R). The coefficients of R are free of the index, and its words are new."""
        letters, rest = self.letters, dict(element)
        found: list[tuple[Word, Terms]] = []
        remainder: list[tuple[Word, Terms]] = []
        while rest:
            word = max(rest, key=len)
            after = []
            for key, factor in rest.pop(word):
                constant, own = self.parted(key)
                certificate, left = (kernel := self.kernel(own)).reduce(factor)
                found.append((word, Terms(letters, [(key, certificate)])))
                remainder += [
                    ((Letter(own, r), *word), Terms(letters, [(constant, c)])) for r, c in left.items()
                ]
                if word:
                    after.append((key, -certificate.shifted(self.index, 1) * kernel.ratio))
            if word:
                lower = self.element(Terms(letters, after) * self.term(word[0]))
                rest = added([*rest.items(), *((word[1:], terms) for terms in lower.values())])
        return added(found), added(remainder)

    def summed(self, element: Element) -> Element:
        """Σ_{0 ≤ j < k} of the element."""
        found, remainder = self.reduce(element)
        starts = {word: self.at_origin(terms) for word, terms in found.items()}
        return added(
            [*found.items(), *remainder.items(), *((word, x * -1) for word, x in starts.items() if not word)]
        )

    def demand_regular(self, word: Word) -> None:
        """See to it that the letters have no pole on the range."""
        for letter in word:
            self.reader.inverse(self.term(letter) ** -1)

    def at_origin(self, terms: Terms) -> Terms:
        try:
            return self.reader.limit(terms, self.letters.zero)
        except Singular:
            raise Edge(1, 0) from None

"""Definite sums: the place where the recurrence starts, and its solution.

Order 0 and order 1 need only a product and an indefinite sum, which are taken here with the other integer names
generic. Any other recurrence goes to `nsgui.core.recurrences`.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from nsgui.core.algebra.fractions import RationalFunction
from nsgui.core.answer import Answer, Recurrence
from nsgui.core.budget import attempt
from nsgui.core.errors import NotMine, PoleError
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import number, substituted
from nsgui.core.polyhedra.conditions import implies, inequalities
from nsgui.core.polyhedra.linear import negated, offset, unit
from nsgui.core.telescoping.creative import Telescoper, telescoper
from nsgui.core.telescoping.naming import Namer, indefinite
from nsgui.core.telescoping.products import running_product
from nsgui.core.telescoping.reading import Reader
from nsgui.core.telescoping.ring import Ring, Word
from nsgui.core.telescoping.scope import THIN, Edge, Scope, Unsafe
from nsgui.core.telescoping.steps import Narrator, Step, record
from nsgui.core.telescoping.terms import Opaque, Power, Terms, plain, replaced_atom, total
from nsgui.core.telescoping.writing import without_zeros, written

if TYPE_CHECKING:
    from nsgui.core.telescoping.single import SingleSum
    from nsgui.core.telescoping.summation import Summer

_MOST_ORDER = 12
_BOUNDARY_STEPS = 2_000_000


class Answered(Exception):
    """The whole problem is one definite sum, and this is the answer from its recurrence."""

    def __init__(self, answer: Answer) -> None:
        self.answer = answer


class NoForm(Unsafe):
    """A definite sum has a recurrence that gives no formula."""


class Definite:
    def __init__(self, work: SingleSum, name: str) -> None:
        self._work, self._name, self._scope, self._letters = work, name, work.scope, work.letters
        if name not in work.fixed:
            work.fixed.append(name)
            for reader in (work.ring.reader, work.outside):
                reader.fixed.add(name)
            work.summand = work.ring.reader.read(work.body)

    def formula(self) -> ex.Expression:
        work, parts = self._work, self._parts()
        constants = (ex.free_names(atom.tree) for atom in work.summand.atoms if isinstance(atom, Opaque))
        if any(self._name in names and work.node.index not in names for names in constants):
            raise NoForm
        if len(parts) > 1:
            solved = [self._solved(part) for part in parts]
            if len(values := [value for _, _, value in solved if value is not None]) == len(parts):
                formula = work.finished(total(self._letters, values))
                work.summer.steps += [
                    self._step(part, *found) for part, found in zip(parts, solved, strict=True)
                ]
                work.summer.steps.append(
                    partial(Narrator.together, node=work.node, formula=formula, scope=self._scope)
                )
                return formula
        found, right, value = self._solved(work.summand)
        if value is not None:
            formula = work.finished(value)
            work.summer.steps.append(self._step(None, found, right, value))
            return formula
        work.summer.steps.append(self._step(None, found, right, None))
        taken, n = work.outside.read(work.closed_ends), self._letters[self._name]
        right += total(
            self._letters, (taken.at(self._name, n + i) * c for i, c in enumerate(found.coefficients))
        )
        return by_recurrence(work.summer, work.node, work.outside, self._name, found.coefficients, right)

    def _step(self, part: Terms | None, found: Telescoper, right: Terms, value: Terms | None) -> Step:
        return partial(
            Narrator.definite,
            work=self._work,
            name=self._name,
            part=part,
            found=found,
            right=right,
            value=value,
        )

    def _parts(self) -> list[Terms]:
        """The terms with different powers of the index, if there are no nested sums among them."""
        work = self._work
        if any(word for word in work.ring.element(work.summand)) or len(work.fixed) > 1:
            return [work.summand]
        groups: dict[object, Terms] = {}
        for key, factor in work.summand:
            own = tuple(pair for pair in work.ring.parted(key)[1] if isinstance(pair[0], Power))
            groups[own] = groups.get(own, Terms(self._letters)) + Terms(self._letters, [(key, factor)])
        return list(groups.values())

    def _solved(self, summand: Terms) -> tuple[Telescoper, Terms, Terms | None]:
        work, namer = self._work, Namer(self._work.ring, self._work.last + 1)

        def is_known(word: Word) -> bool:
            return namer.has_name(word) or {*work.fixed, *work.outer[-1:]}.isdisjoint(work.names_in(word))

        found = telescoper(
            work.ring, summand, work.last, ((self._name, shift) for shift in range(_MOST_ORDER + 1)), is_known
        )
        right = converted(
            work.summer, without_zeros(found.right, self._scope, work.fixed), work.outside, work.outer
        )
        with suppress(Edge, NotMine):
            return found, right, self._of_low_order(summand, found.coefficients, right)
        return found, right, None

    def _of_low_order(
        self, summand: Terms, coefficients: list[RationalFunction], right: Terms
    ) -> Terms | None:
        """S(n) = P(n)·(S(n₀) − Σ_{j=n₀}^{n−1} right(j)/(c₀(j)·P(j))), where P(n + 1)/P(n) = −c₀/c₁."""
        work, name, letters, scope = self._work, self._name, self._letters, self._scope
        if len(coefficients) > 2:
            return None
        for coefficient in coefficients:
            work.outside.inverse(plain(letters, coefficient))
        if len(coefficients) == 1:
            return right * (1 / coefficients[0])
        start, n = first_value(scope, name), letters[name]
        product = running_product(work.outside, -coefficients[0] / coefficients[1], name, start)
        if product is None or first_value(scope, name) != start:
            return None
        value = self._value_at(summand, start)
        if right:
            inner = scope.along(work.node.index, number(0), letters.argument(n - start - 1))
            ring = Ring(Reader(letters, inner, work.ring.reader.fixed))
            step = (right * (product * -coefficients[0]) ** -1).at(name, ring.k + start)
            value += indefinite(ring, *ring.reduce(ring.element(step)), n - start)
            work.summer.is_decided &= ring.is_complete
        return product * value

    def _value_at(self, summand: Terms, value: int) -> Terms:
        work, name, letters = self._work, self._name, self._letters
        if summand is not work.summand:
            places = range(int(work.last.at({name: value}).rational or 0) + 1)
            return total(
                letters,
                (
                    summand.at(work.node.index, letters.field(k)).at(name, letters.field(value))
                    for k in places
                ),
            )
        tree = substituted(replace(work.moved, body=work.body), {name: number(value)})
        if len(work.fixed) > 1:
            there = self._scope.put(name, (*(0 for _ in self._scope.names), value))
            tree = work.summer.closed(tree, there, work.outer)
            self._scope.follow(there)
        return work.outside.read(tree)


def converted(summer: Summer, terms: Terms, reader: Reader, outer: Sequence[str]) -> Terms:
    """With a formula for each sum among the atoms that has one."""
    before, summer.steps = summer.steps, []
    for atom in terms.atoms:
        if isinstance(atom, Opaque):
            with suppress(NoForm), attempt(_BOUNDARY_STEPS):
                terms = replaced_atom(terms, atom, reader.read(summer.closed(atom.tree, reader.scope, outer)))
    summer.steps = [*before, *[partial(Narrator.folded, steps=summer.steps)] * bool(summer.steps)]
    return terms


def first_value(scope: Scope, name: str) -> int:
    """The value of the name from which on the scope has no gaps, whatever the other names are."""
    place = scope.names.index(name)
    own = unit(place, len(scope.names) + 1)
    lines = (line if line[place] > 0 else negated(line) for line in scope.exceptions if line[place])
    needs = [offset(line, -1) for line in lines if scope.least(negated(line)) != 0]
    needs += [form for form in scope.forms if form[place] > 0]
    others = [form for form in scope.forms if form[place] <= 0]
    least = max(
        (-(form[-1] // form[place]) for form in needs if not any(form[:place] + form[place + 1 : -1])),
        default=0,
    )
    for start in range(least, least + THIN):
        if needs and all(implies([*others, offset(own, -start)], need) for need in needs):
            scope.demand(offset(own, -start))
            return start
    raise NoForm


def by_recurrence(
    summer: Summer,
    node: ex.Sum,
    reader: Reader,
    name: str,
    coefficients: list[RationalFunction],
    right: Terms,
) -> ex.Expression:
    """The formula from the node's recurrence. For a node that is the whole problem it raises `Answered`."""
    from nsgui.core.recurrences.answers import answer_from

    problem, scope, place = summer.problem, reader.scope, reader.scope.names.index(name)
    side = summer.shortest(written(without_zeros(right, scope, reader.fixed), scope, reader.fixed), scope)
    if node in summer.moved:
        node, letter = summer.moved[node]
        coefficients, side = [c.at({letter: 0}) for c in coefficients], summer.at_zero(side, letter, scope)
    start, is_whole = first_value(scope, name), node == problem.tree and not summer.relations
    has_gaps = any(
        not line[place] or scope.least(offset(line if line[place] > 0 else negated(line), -1)) != 0
        for line in scope.exceptions
    )
    if scope.provisos or (is_whole and problem.variable not in (None, name)):
        raise NoForm
    recurrence = Recurrence(name, tuple(map(reader.letters.tree, coefficients)), side, start, {})
    summer.steps.append(partial(Narrator.recurrence, node=node, recurrence=recurrence, scope=scope))
    if is_whole := is_whole and not has_gaps:
        record(problem, summer.all_steps)
    part = problem if is_whole else problem.about(node, scope.condition)
    try:
        answer = answer_from(part, recurrence, lambda n: substituted(node, {name: number(n)}))
    except (NotMine, PoleError):  # The recurrence may have been run past the end of the region.
        problem.recorder.clear()
        raise NoForm from None
    if is_whole:
        raise Answered(answer)
    formula = answer.formula()
    if formula.system is not None or formula.label or not _is_generic(formula.pieces[-1].condition):
        raise NoForm
    scope.demand(offset(unit(place, len(scope.names) + 1), -formula.start))
    for piece in formula.pieces[:-1]:
        if forms := inequalities(piece.condition, scope.names):
            scope.demand(offset(negated(min(forms, key=lambda form: form[place])), -1))
        elif set(scope.names).issuperset(ex.free_names(piece.condition)):
            raise NoForm
    summer.steps.append(partial(Narrator.solution, node=node, formula=formula.pieces[-1].value, scope=scope))
    return formula.pieces[-1].value


def _is_generic(condition: ex.Expression) -> bool:
    return all(node.relation == "!=" for node in ex.walk(condition) if isinstance(node, ex.Compare))

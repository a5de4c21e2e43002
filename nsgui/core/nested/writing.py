"""A normal form as a tree, in the notation that people know."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import lcm
from typing import NamedTuple, TypeAlias

from flint import fmpq

from nsgui.core import expression as ex
from nsgui.core.cyclotomic import Scalar, root_of_unity, scalar_expression
from nsgui.core.nested.coefficients import Shape, content, pieces, scaled
from nsgui.core.nested.factors import Rational
from nsgui.core.nested.normal import Coefficient, Monomial, Normal
from nsgui.core.nested.periods import roots
from nsgui.core.nested.sums import Level, NestedSum
from nsgui.core.nested.waves import INTEGERS, ONE, Wave, refined
from nsgui.core.nested.words import accumulate
from nsgui.core.nested.work import power, spend
from nsgui.core.trees import index_names, linear_tree, number, power_of, quotient_of, sum_of, written_size

# The product of ratio^floor(n/step) over some waves.
_Growth: TypeAlias = tuple[Wave, ...]
_Line: TypeAlias = dict[tuple[Monomial, _Growth], Rational]

_UNDEFINED = ex.Divide(number(1), number(0))


class Gaps(NamedTuple):
    """The residue classes on which a sum has poles. A result shows 1/0 there."""

    modulus: int
    residues: frozenset[int]

    def covers(self, n: int) -> bool:
        return n % self.modulus in self.residues


def to_expression(
    normal: Normal, parameter: str, gaps: Gaps | None = None, *, by_residue: bool = True
) -> ex.Expression:
    """Period 2 is written with (−1)^n. Longer periods go by residue class, or else with roots of unity."""
    writer = _Writer(ex.Name(parameter), normal.field)
    moduli = {monomial: _modulus(coefficient) for monomial, coefficient in normal.terms.items()}
    if gaps is not None:
        modulus = lcm(gaps.modulus, *(m for m in moduli.values() if m > 1))
        return writer.cases(normal.terms, modulus, gaps)
    long = sorted({modulus for modulus in moduli.values() if modulus > 2 and by_residue}, reverse=True)
    flat: dict[Monomial, Coefficient] = {}
    blocks: dict[int, dict[Monomial, Coefficient]] = {}
    for monomial, coefficient in normal.terms.items():
        own = moduli[monomial]
        block = blocks.setdefault(next(m for m in long if m % own == 0), {}) if own in long else flat
        block[monomial] = coefficient
    first = [writer.line(writer.projected(flat))] if flat else []
    return sum_of([*first, *(writer.cases(blocks[modulus], modulus) for modulus in sorted(blocks))])


def _period(wave: Wave) -> int:
    """A negative ratio has no even root, so its sign counts towards the period."""
    step = int(wave.step)
    return 2 * step if step % 2 == 0 and isinstance(wave.ratio, fmpq) and wave.ratio < 0 else step


def _modulus(coefficient: Coefficient) -> int:
    return lcm(*(_period(wave) for wave, _ in coefficient))


class _Writer:
    def __init__(self, variable: ex.Name, field: int) -> None:
        self._variable, self._field = variable, field
        self._sums: dict[NestedSum, ex.Expression] = {}

    def cases(
        self, terms: dict[Monomial, Coefficient], modulus: int, gaps: Gaps | None = None
    ) -> ex.Expression:
        spend(10 * modulus)
        lines: list[_Line] = [{} for _ in range(modulus)]
        for monomial, coefficient in terms.items():
            for (wave, factor), value in coefficient.items():
                for residue, growth, share in self._classes(wave, modulus):
                    key = (monomial, () if growth is INTEGERS else (growth,))
                    accumulate(lines[residue].setdefault(key, {}), factor, share * value)
        branches = (
            _UNDEFINED if gaps and gaps.covers(r) else self.line(line) for r, line in enumerate(lines)
        )
        return ex.ByResidue(self._variable, tuple(branches))

    def projected(self, terms: dict[Monomial, Coefficient]) -> _Line:
        """One line for all n: the class r modulo d is picked out by (1/d)·Σ_k exp(2πi·k·(n − r)/d)."""
        line: _Line = {}
        for monomial, coefficient in terms.items():
            for (wave, factor), value in coefficient.items():
                period = _period(wave)
                spend(10 * period)
                for residue, growth, share in self._classes(wave, period):
                    for k in range(period):
                        rational = line.setdefault((monomial, _turning(growth, root_of_unity(k, period))), {})
                        accumulate(
                            rational, factor, share * value * root_of_unity(-k * residue, period) / period
                        )
        return line

    def _classes(self, wave: Wave, modulus: int) -> Iterator[tuple[int, Wave, Scalar]]:
        """On each residue class, ``wave`` as a multiple of ratio^floor(n/step) with the least step."""
        for part, share in refined(wave, fmpq(modulus)):
            step, ratio = next(
                (step, root)
                for step in range(1, modulus + 1)
                if modulus % step == 0
                for root in roots(part.ratio, modulus // step, self._field)
            )
            first = int(part.start)
            yield first % modulus, Wave(fmpq(step), fmpq(step), ratio), share / power(ratio, first // step)

    def line(self, line: _Line) -> ex.Expression:
        """Terms that differ only in their sums and a constant share the rest."""
        groups: dict[tuple[Shape, _Growth, int], list[tuple[Scalar, Monomial]]] = {}
        places = {monomial: place for place, (monomial, _) in reversed(list(enumerate(line)))}
        for monomial, growth in sorted(
            line, key=lambda key: (places[key[0]], [wave.order for wave in key[1]])
        ):
            terms = pieces(line[monomial, growth], self._variable) if line[monomial, growth] else []
            if len(terms) > 1 and (monomial or growth):
                size = content(scale for scale, _ in terms)
                terms = [(size, Shape((sum_of(scaled(scale / size, shape) for scale, shape in terms),)))]
            for scale, shape in terms:
                apart = 0 if shape != Shape() or growth else len(groups) * (not monomial)
                groups.setdefault((shape, growth, apart), []).append((scale, monomial))
        trees = [
            tree
            for (shape, growth, _), members in groups.items()
            for tree in self._group(shape, growth, members)
        ]
        if len(trees) == 2 and isinstance(trees[0], ex.Negate) and not isinstance(trees[1], ex.Negate):
            trees.reverse()
        return sum_of(trees)

    def _group(
        self, shape: Shape, growth: _Growth, members: Sequence[tuple[Scalar, Monomial]]
    ) -> list[ex.Expression]:
        powers = [ex.Power(scalar_expression(w.ratio), self._floor(1 / w.step, fmpq(0))) for w in growth]
        apart = [scaled(scale, shape, [*powers, *self._factors(monomial)]) for scale, monomial in members]
        size = content(scale for scale, _ in members)
        if len(members) == 1 or (shape == Shape() and not growth and abs(size) == 1):
            return apart
        inner = sum_of(scaled(scale / size, Shape(), self._factors(monomial)) for scale, monomial in members)
        return min(
            [scaled(size, shape, [*powers, inner])], apart, key=lambda trees: sum(map(written_size, trees))
        )

    def _factors(self, monomial: Monomial) -> list[ex.Expression]:
        for nested in monomial:
            if nested not in self._sums:
                names = index_names([self._variable.name], len(nested.levels))
                self._sums[nested] = _nested(nested.levels, self._floor(nested.rate, nested.lead), names)
        return [power_of(self._sums[nested], count) for nested, count in Counter(monomial).items()]

    def _floor(self, rate: fmpq, lead: fmpq) -> ex.Expression:
        """floor(rate·n + lead), where the denominator of ``lead`` divides that of ``rate``."""
        line = linear_tree([(int(rate.p), self._variable)], int(lead * rate.q))
        return line if rate.q == 1 else ex.Call("floor", (ex.Divide(line, number(int(rate.q))),))


def _turning(growth: Wave, root: Scalar) -> _Growth:
    """growth(n)·root^n."""
    waves = [Wave(ONE, ONE, growth.ratio * root)] if growth.step == 1 else [Wave(ONE, ONE, root), growth]
    return tuple(wave for wave in waves if wave is not INTEGERS)


def _nested(levels: Sequence[Level], upper: ex.Expression, names: Sequence[str]) -> ex.Expression:
    if all(level.is_plain for level in levels):
        if all(level.base in (1, -1) for level in levels):
            return ex.NamedSum(
                "H", upper, tuple(weight if base == 1 else -weight for base, weight, _, _ in levels)
            )
        bases = tuple(scalar_expression(level.base) for level in levels)
        return ex.NamedSum("S", upper, tuple(level.weight for level in levels), bases)
    (base, weight, slope, parts), index = levels[0], ex.Name(names[0])
    fractions = [
        (share, Shape((), (power_of(linear_tree([(slope, index)], -lag), weight),))) for share, lag in parts
    ]
    shape = (
        fractions[0][1] if len(parts) == 1 else Shape((sum_of(scaled(*fraction) for fraction in fractions),))
    )
    powers = [] if base == 1 else [ex.Power(scalar_expression(base), index)]
    inner = [_nested(levels[1:], index, names[1:])] if levels[1:] else []
    return ex.Sum(quotient_of([*powers, *shape.above, *inner], shape.below), index.name, number(1), upper)

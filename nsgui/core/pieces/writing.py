"""Values as trees: plainly, or in the shortest of several arrangements."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from flint import fmpq, fmpq_mpoly

from nsgui.core.budget import spend
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import linear_tree, number, power_of, quotient_of, sum_of
from nsgui.core.pieces.atoms import Atom, Exponential, Raised, Space, Symbol, Value, content

_ONE = number(1)
_MOST_FACTORED = 600
_HIGHEST_FACTORED = 60
_MOST_EXPANDED = 10
_FEWEST_SEPARATED = 5


def length(tree: ex.Expression) -> int:
    """About how many characters it takes to print."""
    match tree:
        case ex.Number(value):
            return 1 + (value.p.bit_length() + value.q.bit_length() - 2) * 3 // 10
        case ex.Name():
            return 1
    parts = ex.children(tree)
    signs = len(parts) - 1
    match tree:
        case ex.Add():
            signs = 3 * signs + 2 - sum(isinstance(part, ex.Negate) for part in parts[1:])
        case ex.Call(function):
            signs = 2 * signs + len(function) + 2
        case ex.Negate():
            signs = 1
        case ex.Power(_, ex.Add()):
            signs = -3  # So x^(n + 1) beats x*x^n.
        case ex.Compare() | ex.Logic() | ex.Cases() | ex.Iterated() | ex.ByResidue() | ex.NamedSum():
            signs = 4 * signs + 3
    return signs + sum(map(length, parts))


def plain(space: Space, value: Value) -> ex.Expression:
    """A polynomial multiplied out, and any other value in factors."""
    if (rational := value.rational) is not None:
        return number(rational)
    if not value.denominator.is_one():
        return factored(space, value)
    scale = content(value.numerator).q
    return quotient_of([_expanded(space, value.numerator * scale)], [number(int(scale))])


def factored(
    space: Space,
    value: Value,
    powers: Mapping[Atom, int] | None = None,
    write: Callable[[Space, fmpq_mpoly], ex.Expression] | None = None,
) -> ex.Expression:
    """value·Π atom^power in irreducible factors, of which ``write`` writes each."""
    if not value:
        return number(0)
    size, atoms, sums = fmpq(1), Counter(powers or {}), []
    for polynomial, side in (value.numerator, 1), (value.denominator, -1):
        scale, factors = _factors(polynomial)
        size *= scale**side
        for factor, count in factors:
            if len(factor) == 1:
                atoms[space.atoms_of(factor)[0]] += side * count
            else:
                sums.append((factor, side * count))
    mixed = [
        place for place, (factor, count) in enumerate(sums) if count % 2 and _balance(factor) < len(factor)
    ]
    if size < 0 and mixed:
        place = min(mixed, key=lambda place: _balance(sums[place][0]))
        size, sums[place] = -size, (-sums[place][0], sums[place][1])
    sums.sort(key=lambda pair: (pair[0].total_degree(), len(pair[0]), pair[0].coeffs()))
    return _product(
        space, size, atoms, [((write or _expanded)(space, factor), count) for factor, count in sums]
    )


def short(space: Space, value: Value) -> ex.Expression:
    """The shortest of: in factors, multiplied out, and gathered by the atoms that are no names."""
    if value.rational is not None:
        return plain(space, value)
    others = [atom for atom in space.atoms_of(value.numerator) if not isinstance(atom, Symbol)]
    if len(value.numerator) > _MOST_FACTORED:
        return factored(space, value)
    trees = [factored(space, value, write=_arranged)]
    if value.denominator.is_one():
        trees += [plain(space, value)] if len(value.numerator) <= _MOST_EXPANDED else []
        trees += _differences(space, value)
    if others and len(value.numerator) > 1:
        trees.append(_gathered(space, value.numerator, others, space(value.denominator)))
    return min(trees, key=length)


def _differences(space: Space, value: Value) -> Iterator[ex.Expression]:
    """As c·(P(b) − Q(a)), if no term holds both."""
    if len(value.numerator) < _FEWEST_SEPARATED:
        return
    shared = space(value.numerator.term_content()) * content(value.numerator)
    rest = value / shared
    atoms = space.atoms_of(rest)
    if len(atoms) == 2:
        for atom, other in atoms, atoms[::-1]:
            part = space.replaced(rest, {atom: space.zero})
            if other not in space.atoms_of(rest - part):
                ((powers, size),) = space.terms(shared.numerator)
                inner = _signed_sum([factored(space, part), factored(space, rest - part)])
                yield _product(space, size, powers, [(inner, 1)])


def _factors(polynomial: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    if polynomial.is_constant():
        return polynomial.leading_coefficient(), []
    spend(
        len(polynomial) * (20 + min(len(polynomial), _MOST_FACTORED) // 10) + 2 * polynomial.context().nvars()
    )
    is_hard = len(polynomial) > _MOST_FACTORED or (
        len(polynomial) > 1 and polynomial.total_degree() > _HIGHEST_FACTORED
    )
    shared = polynomial.term_content()
    size, found = shared.factor() if is_hard else polynomial.factor()
    found = [*found, (polynomial / shared, 1)] if is_hard else found
    factors = []
    for factor, count in found:
        scale = content(factor) * (-1 if _balance(factor) < 0 else 1)
        size *= scale**count
        factors.append((factor / scale, int(count)))
    return size, factors


def _balance(polynomial: fmpq_mpoly) -> int:
    """By how many its positive terms outnumber the negative ones."""
    return sum(1 if coefficient > 0 else -1 for coefficient in polynomial.coeffs())


def _arranged(space: Space, polynomial: fmpq_mpoly) -> ex.Expression:
    def ways() -> Iterator[ex.Expression]:
        yield _expanded(space, polynomial)
        atoms = space.atoms_of(polynomial)
        if len(polynomial) > 3 and len(atoms) > 1 and polynomial.total_degree() > 1:
            others = [atom for atom in atoms if not isinstance(atom, Symbol)]
            letters = [atom for atom in atoms if not atom.is_whole]
            degrees = polynomial.degrees()
            lowest = [atom for atom in atoms if degrees[atom.place] == 1][:2]
            for chosen in dict.fromkeys(map(tuple, (others, letters, *([atom] for atom in lowest)))):
                if 0 < len(chosen) < len(atoms):
                    yield _gathered(space, polynomial, chosen, space.one)

    return min(ways(), key=length)


def _gathered(space: Space, polynomial: fmpq_mpoly, atoms: Sequence[Atom], below: Value) -> ex.Expression:
    def term(powers: Mapping[Atom, int], coefficient: Value) -> ex.Expression:
        trees = [factored(space, coefficient, powers)]
        if not powers and coefficient.denominator.is_one():
            trees.append(plain(space, coefficient))
        return min(trees, key=length)

    groups = reversed(space.collected(polynomial, atoms))
    return _signed_sum(term(powers, coefficient / below) for powers, coefficient in groups)


def _expanded(space: Space, polynomial: fmpq_mpoly) -> ex.Expression:
    terms = sorted(space.terms(polynomial), key=lambda term: -sum(term[0].values()))
    return _signed_sum(_product(space, coefficient, powers) for powers, coefficient in terms)


def _signed_sum(terms: Iterable[ex.Expression]) -> ex.Expression:
    """With a positive term first, if there is one."""
    flat = [part for term in terms for part in (term.terms if isinstance(term, ex.Add) else (term,))]
    first = next((place for place, term in enumerate(flat) if not isinstance(term, ex.Negate)), 0)
    return sum_of([*flat[first : first + 1], *flat[:first], *flat[first + 1 :]])


def _product(
    space: Space, size: fmpq, powers: Mapping[Atom, int], sums: Sequence[tuple[ex.Expression, int]] = ()
) -> ex.Expression:
    spend(20)
    powers, raised = _raised(space, powers)
    ordered = sorted((pair for pair in powers.items() if pair[1]), key=lambda pair: pair[0].place)
    symbols = [(atom, count) for atom, count in ordered if isinstance(atom, Symbol)]
    names = [
        (atom.tree, count) for atom, count in sorted(symbols, key=lambda x: (x[0].is_whole, x[0].tree.name))
    ]
    others = [(atom.tree, count) for atom, count in ordered if not isinstance(atom, Symbol | Exponential)]
    size, exponentials = _exponentials(size, ordered)
    above: list[ex.Expression] = [number(int(abs(size.p)))]
    below: list[ex.Expression] = [number(int(size.q))]
    for tree, count in (*names, *sums, *exponentials, *raised, *others):
        if isinstance(tree, ex.Divide) and tree.numerator == _ONE:
            tree, count = tree.denominator, -count
        (above if count > 0 else below).append(power_of(tree, abs(count)))
    tree = quotient_of(above, below)
    return ex.Negate(tree) if size < 0 else tree


def _raised(
    space: Space, powers: Mapping[Atom, int]
) -> tuple[dict[Atom, int], list[tuple[ex.Expression, int]]]:
    """x·(x^n)² as x^(2n + 1): the other atoms, and these powers with their sides."""
    if not any(isinstance(atom, Raised) for atom in powers):
        return dict(powers), []
    exponents: dict[ex.Expression, Value] = {}
    for atom, count in powers.items():
        if isinstance(atom, Raised):
            exponents[atom.base] = exponents.get(atom.base, space.zero) + atom.exponent * count
    rest, trees = {}, []
    for atom, count in powers.items():
        if not isinstance(atom, Raised) and atom.tree in exponents:
            exponents[atom.tree] += count
        elif not isinstance(atom, Raised):
            rest[atom] = count
    for base, exponent in exponents.items():
        side = -1 if all(size < 0 for size in exponent.numerator.coeffs()) else 1
        if exponent:
            trees.append((base if exponent == side else ex.Power(base, plain(space, exponent * side)), side))
    return rest, trees


def _exponentials(
    size: fmpq, powers: Iterable[tuple[Atom, int]]
) -> tuple[fmpq, list[tuple[ex.Expression, int]]]:
    """2·2^n·2^m·5^k·2^k as 2^(n + m + 1)·10^k: what is left of the size, and the powers with their sides."""
    bases: dict[Atom, fmpq] = {}
    for atom, count in powers:
        if isinstance(atom, Exponential):
            bases[atom.exponent] = bases.get(atom.exponent, fmpq(1)) * fmpq(atom.base) ** count
    exponents: dict[fmpq, list[tuple[int, ex.Expression]]] = {}
    for exponent, base in bases.items():
        side = -1 if abs(base.p) == 1 and base.q > 1 else 1
        exponents.setdefault(base**side, []).append((side, exponent.tree))
    exponents.pop(fmpq(1), None)
    trees: list[tuple[ex.Expression, int]] = []
    for base, parts in exponents.items():
        side, shift = max(side for side, _ in parts), 0
        whole = size.p if side > 0 else size.q
        if base.q == 1 and base > 1:
            shift = next((j for j in range(-8, 9) if abs(size) == base ** (side * j)), 0)
            shift = shift or next((j for j in range(1, 9) if abs(whole) == base**j), 0)
        size /= base ** (side * shift)
        exponent_tree = linear_tree([(sign * side, tree) for sign, tree in parts], shift)
        trees.append((ex.Power(number(base), exponent_tree), side))
    return size, trees

"""The expression tree: what the grammar reads, the engines take, and the printers write.

Nodes are frozen, and compare without regard to where they were typed. Nothing is simplified on the way in,
so a tree can be shown as it was written and ``x/x`` keeps its pole.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, Literal, TypeAlias

from flint import fmpq

from nsgui.core.errors import NotMine, Span

ConstantName: TypeAlias = Literal["oo", "I", "pi", "E", "Catalan", "EulerGamma"]
Relation: TypeAlias = Literal["=", "!=", "<", "<=", ">", ">="]


@dataclass(frozen=True, slots=True)
class _Node:
    span: Span | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Number(_Node):
    """Any rational, negative ones included."""

    value: fmpq


@dataclass(frozen=True, slots=True)
class Rounded(Number):
    """An estimate that is not negative, which is printed as the decimal ``text``."""

    text: str


@dataclass(frozen=True, slots=True)
class Name(_Node):
    """A variable, an index or a parameter."""

    name: str


@dataclass(frozen=True, slots=True)
class Constant(_Node):
    name: ConstantName


@dataclass(frozen=True, slots=True)
class Add(_Node):
    """Two or more terms. A difference is a sum with a `Negate` in it."""

    terms: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Negate(_Node):
    operand: Expression


@dataclass(frozen=True, slots=True)
class Multiply(_Node):
    factors: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Divide(_Node):
    numerator: Expression
    denominator: Expression


@dataclass(frozen=True, slots=True)
class Power(_Node):
    base: Expression
    exponent: Expression


@dataclass(frozen=True, slots=True)
class Call(_Node):
    """A function of `nsgui.core.functions.table`, by its name there."""

    function: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Iterated(_Node):
    """``body`` over ``index = lower..upper``. The index is bound in the body alone."""

    body: Expression
    index: str
    lower: Expression
    upper: Expression


@dataclass(frozen=True, slots=True)
class Sum(Iterated):
    pass


@dataclass(frozen=True, slots=True)
class Product(Iterated):
    pass


@dataclass(frozen=True, slots=True)
class NamedSum(_Node):
    """An H-, S- or Z-sum, outermost index first.

    S and Z have one base for each weight. H has none: its weights carry the signs.
    """

    kind: Literal["H", "S", "Z"]
    upper: Expression
    weights: tuple[int, ...]
    bases: tuple[Expression, ...] = ()


@dataclass(frozen=True, slots=True)
class ByResidue(_Node):
    """``branches[r]``, where r is the integer ``selector`` modulo the number of branches."""

    selector: Expression
    branches: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Unknown(_Node):
    """A term of a sequence that has a name and no formula, such as a(n − 1)."""

    name: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Compare(_Node):
    relation: Relation
    left: Expression
    right: Expression


@dataclass(frozen=True, slots=True)
class Logic(_Node):
    """All of the conditions ("and"), any of them ("or"), or not the only one ("not")."""

    kind: Literal["and", "or", "not"]
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Cases(_Node):
    """The branch of the first condition that holds. Where none does, there is no value.

    A condition is a `Compare` or a `Logic`, and these stand nowhere else.
    """

    conditions: tuple[Expression, ...]
    branches: tuple[Expression, ...]


Expression: TypeAlias = (
    Number | Name | Constant | Add | Negate | Multiply | Divide | Power | Call | Sum | NamedSum | ByResidue
    | Product | Unknown | Compare | Logic | Cases
)  # fmt: skip

ALWAYS = Logic("and", ())


@dataclass(frozen=True, slots=True)
class Equation(_Node):
    """``left = right``, a claim to be proved or refuted. It stands only at the top of an input."""

    left: Expression
    right: Expression


@dataclass(frozen=True, slots=True)
class System(_Node):
    """A recurrence in an `Unknown`, and then its first values. It too stands only at the top."""

    equations: tuple[Equation, ...]


Whole: TypeAlias = Expression | Equation | System
"""A whole input, or a whole answer."""


def sides(whole: Whole) -> tuple[Expression, ...]:
    """The expressions that it is made of."""
    if isinstance(whole, System):
        return tuple(side for equation in whole.equations for side in sides(equation))
    return (whole.left, whole.right) if isinstance(whole, Equation) else (whole,)


_CHILDREN: dict[type, Callable[[Any], tuple[Expression, ...]]] = {
    **dict.fromkeys((Number, Rounded, Name, Constant), lambda _: ()),
    Add: attrgetter("terms"),
    Negate: lambda node: (node.operand,),
    Multiply: attrgetter("factors"),
    Divide: attrgetter("numerator", "denominator"),
    Power: attrgetter("base", "exponent"),
    **dict.fromkeys((Call, Unknown), attrgetter("arguments")),
    **dict.fromkeys((Sum, Product), attrgetter("body", "lower", "upper")),
    NamedSum: lambda node: (node.upper, *node.bases),
    ByResidue: lambda node: (node.selector, *node.branches),
    Compare: attrgetter("left", "right"),
    Logic: attrgetter("operands"),
    Cases: lambda node: node.conditions + node.branches,
}


def children(node: Expression) -> tuple[Expression, ...]:
    """The expressions directly below ``node``. Every walk comes through here, and a table is quicker than `match`."""
    return _CHILDREN[type(node)](node)


def walk(node: Expression) -> Iterator[Expression]:
    """``node`` and everything below it, parents first."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(reversed(children(current)))


def free_names(node: Expression) -> dict[str, Name]:
    """The names that no sum binds, each with its first occurrence."""
    found: dict[str, Name] = {}
    _gather_names(node, (), found)
    return found


def _gather_names(node: Expression, bound: tuple[str, ...], found: dict[str, Name]) -> None:
    if isinstance(node, Name):
        if node.name not in bound:
            found.setdefault(node.name, node)
        return
    parts = children(node)
    if isinstance(node, Iterated):
        _gather_names(parts[0], (*bound, node.index), found)
        parts = parts[1:]
    for part in parts:
        _gather_names(part, bound, found)


def describe(node: Expression) -> str:
    """How a message refers to ``node``."""
    return f"“{node.span.text}”" if node.span else "a part of the expression"


def not_mine(node: Expression, fault: str) -> NotMine:
    """A method's way to decline a sum because of this part. ``fault`` reads on from "which"."""
    return NotMine(f"No method takes {describe(node)}, which {fault}.", node.span)

"""Trees as stock SymPy objects. SymPy is imported on first use."""

from collections.abc import Sequence
from typing import Any

from nsgui.core.expression.tree import (
    Add,
    ByResidue,
    Call,
    Cases,
    Compare,
    Constant,
    Divide,
    Equation,
    Expression,
    Iterated,
    Logic,
    Multiply,
    Name,
    NamedSum,
    Negate,
    Number,
    Power,
    Product,
    Rounded,
    Sum,
    System,
    Unknown,
    Whole,
    children,
    free_names,
    walk,
)
from nsgui.core.functions.table import FUNCTIONS
from nsgui.notation.printing.reversed_ranges import may_be_reversed
from nsgui.notation.printing.sympy_form import sympy_form

_MOST_WORKED_OUT = 5000
_WORKED_OUT = (
    "factorial",
    "factorial2",
    "gamma",
    "binomial",
    "catalan",
    "fibonacci",
    "lucas",
    "digamma",
    "polygamma",
    "hurwitz_zeta",
)


def to_sympy(node: Whole) -> Any:
    """A SymPy expression with the same value at every parameter ≥ 0. Names become plain symbols.

    >>> from nsgui.notation.reading.text import read_expression
    >>> to_sympy(read_expression("H(n)/2 + sum(1/k, k, 3, n)").expression)
    harmonic(n)/2 + Sum(1/k, (k, 3, Max(2, n)), (i, 1, 1))
    """
    import sympy

    if isinstance(node, System):
        return sympy.Tuple(*map(to_sympy, node.equations))
    stock = sympy_form(node)
    assert not isinstance(stock, System)
    if isinstance(stock, Equation):
        return sympy.Eq(_convert(stock.left, ()), _convert(stock.right, ()), evaluate=False)
    return _convert(stock, ())


def _are_large(arguments: Sequence[Any]) -> bool:
    """SymPy would work out H(10^9) and (10^9)! at once, and never finish."""
    return all(part.is_Integer and abs(part) > _MOST_WORKED_OUT for part in arguments)


def _symbol(name: str, outer: Sequence[Iterated]) -> Any:
    """An index at the bottom of a binomial coefficient is declared whole, since the top may become negative first."""
    import sympy

    bodies = [node.body for node in outer if node.index == name][-1:]
    calls = (x for body in bodies for x in walk(body) if isinstance(x, Call) and x.function == "binomial")
    is_bottom = any(name in free_names(call.arguments[1]) for call in calls)
    return sympy.Symbol(name, integer=True) if is_bottom else sympy.Symbol(name)


def _convert(node: Expression, outer: Sequence[Iterated]) -> Any:
    import sympy

    if isinstance(node, Sum | Product):
        lower, upper = _convert(node.lower, outer), _convert(node.upper, outer)
        if may_be_reversed(node.lower, node.upper, outer):
            upper = sympy.Max(upper, lower - 1)
        return (sympy.Sum if isinstance(node, Sum) else sympy.Product)(
            _convert(node.body, (*outer, node)), (_symbol(node.index, (node,)), lower, upper)
        )
    parts = [_convert(child, outer) for child in children(node)]
    match node:
        case Rounded(text=text):
            return sympy.Float(text)
        case Number(value):
            # The fraction is in lowest terms already, and Python's gcd is quadratic.
            return (
                sympy.Rational.from_coprime_ints(int(value.p), int(value.q))
                if value.q != 1
                else sympy.Integer(int(value.p))
            )
        case Name(name):
            return _symbol(name, outer)
        case Constant(name):
            return getattr(sympy, name)
        case Add():
            return sympy.Add(*parts)
        case Negate():
            return -parts[0]
        case Multiply():
            return sympy.Mul(*parts)
        case Divide():
            return parts[0] / parts[1]
        case Power():
            return parts[0] ** parts[1]
        case Call(function) if function in _WORKED_OUT and _are_large(parts[-1:]):
            return getattr(sympy, FUNCTIONS[function].sympy or function)(*parts, evaluate=False)
        case Call(function) if make := FUNCTIONS[function].in_sympy:
            return make(sympy, *parts)
        case Call(function):
            return getattr(sympy, FUNCTIONS[function].sympy or function)(*parts)
        case Unknown(name):
            return sympy.Function(name)(*parts)
        case Compare(relation):
            return sympy.Rel(*parts, "==" if relation == "=" else relation)
        case Logic(kind):
            return getattr(sympy, kind.capitalize())(*parts)
        case Cases(conditions):
            return sympy.Piecewise(*zip(parts[len(conditions) :], parts, strict=False))
        case NamedSum(weights=weights):
            return sympy.harmonic(parts[0], weights[0], evaluate=not _are_large(parts))
        case ByResidue():
            selector, *branches = parts
            remainder = sympy.Mod(selector, len(branches))
            cases = [(branch, sympy.Eq(remainder, residue)) for residue, branch in enumerate(branches[:-1])]
            return sympy.Piecewise(*cases, (branches[-1], True))

"""Trees without the index, as values."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from functools import partial
from math import prod

from flint import fmpq

from nsgui.core.budget import attempt
from nsgui.core.constants import Exact, closed_form, from_expression, to_expression
from nsgui.core.errors import NotMine, UnsupportedError
from nsgui.core.evaluation.evaluator import pole
from nsgui.core.evaluation.loops import compile_loops
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import powers_in, written_size
from nsgui.core.expression.rational_functions import arithmetic
from nsgui.core.functions.entry import Undefined
from nsgui.core.functions.table import FUNCTIONS
from nsgui.core.series.elementary import call, exponential_form, hyperbolic_form, real_form
from nsgui.core.series.powers import exponential, power
from nsgui.core.series.symbols import Atom, Symbols, Value, whole_number
from nsgui.core.series.writing import tree_of

_QUICK_STEPS = 20_000


def value_of(symbols: Symbols, node: ex.Expression) -> Value:
    """It raises `PoleError` where the tree plainly has no value. Sums and cases are kept as they are written."""
    try:
        return symbols.normal(_read(symbols, node))
    except Undefined as fault:
        raise pole(node, {}, str(fault)) from None
    except ZeroDivisionError:
        raise pole(node, {}) from None


def _read(symbols: Symbols, node: ex.Expression) -> Value:
    read = partial(value_of, symbols)
    match node:
        case ex.Number(value):
            return symbols.field(value)
        case ex.Constant("E"):
            return exponential(symbols, symbols.one)
        case ex.Add(terms):
            return sum(map(read, terms), symbols.zero)
        case ex.Negate(operand):
            return -read(operand)
        case ex.Multiply(factors):
            return prod(map(read, factors), start=symbols.one)
        case ex.Divide(top, bottom):
            above = read(top)
            return symbols.zero if _is_infinite(symbols, bottom) else above / read(bottom)
        case ex.Power(ex.Constant("E"), exponent):
            return call(symbols, "exp", read(exponent))
        case ex.Power(base, exponent):
            count = read(exponent)
            is_zero = (whole_number(count) or 0) < 0 and _is_infinite(symbols, base)
            return symbols.zero if is_zero else power(symbols, read(base), count)
        case ex.Call("zeta" | "polylog", arguments) if all(read(x).rational is not None for x in arguments):
            return known(symbols, from_expression(node))
        case ex.Call(name, arguments):
            return call(symbols, name, *map(read, arguments))
        case ex.Iterated() | ex.NamedSum() | ex.Cases() | ex.ByResidue() if not ex.free_names(node):
            with suppress(UnsupportedError), attempt(_QUICK_STEPS):
                if isinstance(found := compile_loops(node)({}), fmpq):
                    return symbols.field(found)
    return symbols.atom(Atom("tree", tree=node))


def _is_infinite(symbols: Symbols, node: ex.Expression) -> bool:
    """Whether a factor is a factorial at one of its poles, so that the reciprocal is 0."""
    for factor, count in powers_in(node):
        if count > 0 and isinstance(factor, ex.Call) and FUNCTIONS[factor.function].has_entire_reciprocal:
            argument = whole_number(value_of(symbols, factor.arguments[0]))
            if argument is not None and argument < (factor.function == "gamma"):
                return True
    return False


def known(symbols: Symbols, constant: Exact) -> Value:
    """A constant in its best proved form. Its zeta values, polylogarithms and nested sums become atoms."""

    def leaf(node: ex.Expression) -> Value:
        is_kept = isinstance(node, ex.Call) and node.function in ("zeta", "polylog", "re", "im")
        return symbols.atom(Atom("tree", tree=node)) if is_kept else value_of(symbols, node)

    tree = to_expression(closed_form(constant, search=False).exact)
    return symbols.normal(arithmetic(tree, symbols.field, leaf))


def symbols_for(tree: ex.Expression, integers: Collection[str], index: str = "") -> Symbols:
    symbols = Symbols(integers, index)
    symbols.is_complex = ex.Constant("I") in ex.walk(tree)
    for name in sorted(ex.free_names(tree), reverse=True):
        if name != index:
            symbols.name(name)
    return symbols


def shortest_tree(symbols: Symbols, value: Value) -> ex.Expression:
    """In real form, with exponentials or hyperbolic functions, and with roots above or below the line."""
    value = real_form(symbols, value)
    forms = [value]
    for other in (hyperbolic_form, exponential_form, Symbols.rationalised):
        with suppress(NotMine, Undefined, ZeroDivisionError):
            forms.append(symbols.normal(other(symbols, value)))
    return min((tree_of(symbols, form) for form in dict.fromkeys(forms)), key=written_size)


def tidied(tree: ex.Expression, integers: Collection[str]) -> ex.Expression:
    symbols = symbols_for(tree, integers)
    return shortest_tree(symbols, value_of(symbols, tree))

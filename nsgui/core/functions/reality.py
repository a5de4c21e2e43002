"""Whether a tree is real, by its form alone."""

from __future__ import annotations

from nsgui.core.expression import tree as ex
from nsgui.core.expression.linear_forms import constant_of, linear_form
from nsgui.core.functions.table import FUNCTIONS


def is_plainly_real(node: ex.Expression, indices: frozenset[str] = frozenset()) -> bool:
    """True proves that any value of it is real. Of all names, only ``indices`` are known, to be integers."""
    match node:
        case ex.Name(name):
            return name in indices
        case ex.Constant(name):
            return name != "I"
        case ex.Iterated(body, index):
            return is_plainly_real(body, indices | {index})
        case ex.Power(base, exponent) if not _is_positive(base):
            form = linear_form(exponent)
            if form is None or any(slope.q != 1 for slope in form.values()):
                return False
        case ex.Call("sqrt" | "log", (argument,)):
            return _is_positive(argument)
        case ex.Call(name) if not FUNCTIONS[name].keeps_reals:
            return False
        case ex.Unknown():
            return False
    return all(is_plainly_real(child, indices) for child in ex.children(node))


def _is_positive(node: ex.Expression) -> bool:
    return node in (ex.Constant("E"), ex.Constant("pi")) or (constant_of(linear_form(node)) or 0) > 0

"""Trees for SymPy, in which no sum is open to SymPy's numerical summation.

`sympy.N` sums a `Sum` with one range by Euler–Maclaurin, with no bound on the error. It stops at a first term that
is 0 and at any term that is small, takes a symbolic bound for infinity, and may run for minutes on harmonic or
alternating terms. Printing calls it too, to order the terms of an `Add`. A `Sum` with two ranges is left alone, so
each sum gets a second range of one point. That changes neither its value nor what `doit` makes of it.
"""

from nsgui.core.expression.builders import (
    all_names,
    fresh_names,
    number,
    small_integer,
    with_children,
    with_sides,
)
from nsgui.core.expression.tree import Add, Call, Expression, Multiply, Power, Sum, Whole, free_names
from nsgui.notation.printing.export_form import export_form


def sympy_form(node: Whole) -> Whole:
    """`export_form`, with two ranges or more in each sum that SymPy could take for a number.

    >>> from nsgui.notation.printing.plain import to_plain
    >>> from nsgui.notation.reading.text import read_expression
    >>> to_plain(sympy_form(read_expression("sum(H(k)/k^2, k, 1, oo)").expression))
    'sum(sum(H(k)/k^2, k, 1, oo), i, 1, 1)'
    """
    return with_sides(export_form(node), lambda side: _with_second_ranges(_without_negative_tops(side)))


def _without_negative_tops(node: Expression) -> Expression:
    """SymPy takes C(−2, k) for infinite unless it knows k to be whole. It is (−1)^k·C(k + 1, k)."""
    node = with_children(node, _without_negative_tops)
    match node:
        case Call("binomial", (top, k)) if (size := -(small_integer(top) or 0)) > 0 and free_names(k):
            turned = Call("binomial", (Add((k, number(size - 1))), k))
            return Multiply((Power(number(-1), k), turned))
    return node


def _with_second_ranges(root: Expression) -> Expression:
    spare = next(fresh_names(all_names(root)))

    def rewritten(node: Expression, indices: frozenset[str], is_body: bool = False) -> Expression:
        """``indices`` are those of the sums around ``node``. SymPy joins a sum that is a whole body to its own."""
        if not isinstance(node, Sum):
            return with_children(node, lambda child: rewritten(child, indices))
        body = rewritten(node.body, indices | {node.index}, is_body=True)
        total = Sum(body, node.index, rewritten(node.lower, indices), rewritten(node.upper, indices))
        if is_body or isinstance(body, Sum) or not indices.isdisjoint(free_names(node)):
            return total
        return Sum(total, spare, number(1), number(1))

    return rewritten(root, frozenset())

"""`nsgui sum`: a multi-sum as nested sums, its value, or the verdict on an equation."""

from __future__ import annotations

import argparse
import json
import re
from typing import TYPE_CHECKING

from flint import fmpz

from nsgui.api.typed import read_integer
from nsgui.cli.parser import Commands, print_notes
from nsgui.core.cyclotomic import scalar_expression
from nsgui.core.errors import InputError

if TYPE_CHECKING:
    from nsgui.api.multisum import Converted
    from nsgui.core.expression import Expression


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("sum", help="a multi-sum as nested sums, or whether left = right")
    parser.add_argument("text", metavar="TEXT", help="such as 'sum(H(k)/(n+1-k), k, 1, n)'")
    parser.add_argument("--at", metavar="N", help="give the exact value at this value of the parameter")
    parser.add_argument("--digits", metavar="D", help="give the value to so many significant digits")
    parser.add_argument(
        "--roots-of-unity",
        action="store_true",
        help="give one formula in place of one for each residue class",
    )
    parser.add_reversed_limits()
    parser.add_format("text", "latex", "json", "sympy", "mathematica")
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    from nsgui.api.multisum import MultiSumInputs, converted

    n = None if arguments.at is None else read_integer(arguments.at, "N")
    digits = None if arguments.digits is None else read_integer(arguments.digits, "D")
    live = converted(MultiSumInputs(arguments.text, arguments.reversed_limits == "signed"))
    conversion = live.conversion
    if digits is not None and n is None and conversion.parameter is not None:
        raise InputError(f"The sum depends on {conversion.parameter}. Give its value with --at.")
    if n is None:
        conversion.require_formula()
    if arguments.format == "json":
        output = json.dumps(_record(live, arguments, n, digits))
    elif digits is not None:
        output = _decimal(live.result.decimal(digits, at=n), arguments.format)
    elif n is not None:
        output = _written(scalar_expression(conversion.at(n)), arguments.format)
    elif live.identity is not None:
        output = str(live.identity)
    else:
        output = _written(_formula(live, arguments), arguments.format)
    print_notes(_notes(live) if n is None else live.reading_notes)
    print(output)
    return 0


def _formula(live: Converted, arguments: argparse.Namespace) -> Expression:
    return live.conversion.with_roots_of_unity() if arguments.roots_of_unity else live.conversion.expression


def _notes(live: Converted) -> tuple[str, ...]:
    return live.result.notes if live.identity is None else live.identity.notes


def _written(tree: Expression, language: str) -> str:
    from nsgui.notation.latex import to_latex
    from nsgui.notation.mathematica import to_mathematica
    from nsgui.notation.plain import to_plain
    from nsgui.notation.python import to_python_source

    if language == "latex":
        return to_latex(tree)
    return {"text": to_plain, "sympy": to_python_source, "mathematica": to_mathematica}[language](tree)


def _decimal(text: str, language: str) -> str:
    if language == "latex":
        return re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", text).replace("*I", r"\,\mathrm{i}")
    return re.sub(r"e\+?", "*^", text) if language == "mathematica" else text


def _record(
    live: Converted, arguments: argparse.Namespace, n: int | None, digits: int | None
) -> dict[str, object]:
    """Values are strings, because most JSON readers round numbers to 53 bits."""
    conversion, identity, formula = live.conversion, live.identity, _formula(live, arguments)
    record: dict[str, object] = {
        "input": arguments.text,
        "parameter": conversion.parameter,
        "formula": _written(formula, "text"),
        "latex": _written(formula, "latex"),
        "valid_from": conversion.valid_from,
        "checked_at": live.result.checked_at,
        "notes": _notes(live),
    }
    if identity is not None:
        record |= {"holds": identity.holds, "fails_at": identity.fails_at}
    if n is not None:
        record["at"] = str(fmpz(n))
    if n is not None or conversion.parameter is None:
        record["value"] = _written(scalar_expression(conversion.at(n or 0)), "text")
    if digits is not None:
        record["decimal"] = live.result.decimal(digits, at=n)
    return record

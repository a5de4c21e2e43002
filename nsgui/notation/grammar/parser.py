"""Runs the LALR parser over the tokens, and words its complaints for users."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, cast

from nsgui.core.errors import InputError
from nsgui.notation.grammar import arithmetic, calls, structure, sums
from nsgui.notation.grammar.pieces import Group
from nsgui.notation.grammar.source import Token
from nsgui.notation.limits import MAX_DEPTH, too_deep

if TYPE_CHECKING:
    from lark import Lark

_RULES: tuple[Callable[..., object], ...] = (
    structure.start,
    structure.chain,
    structure.group,
    structure.leaf,
    structure.lower,
    structure.upper,
    arithmetic.addition,
    arithmetic.negation,
    arithmetic.multiplication,
    arithmetic.power,
    arithmetic.raised_power,
    arithmetic.factorial,
    arithmetic.stack,
    calls.call,
    calls.harmonic_number,
    sums.big_sum,
)
# A run such as ----x or 2^2^2^2 nests without brackets. Within the limit, no input leaves more unfinished.
_MOST_PENDING = 20 * MAX_DEPTH
_NEEDS_OPERAND = ("PLUS", "MINUS", "TIMES", "OVER", "POWER", "RELATION", "COMMA", "SEMICOLON", "SUB")


def parse(tokens: Sequence[Token]) -> Group:
    """The whole input as a group of items. Nodes are built bottom up, so no depth can exhaust the stack."""
    if len(tokens) == 1 and tokens[0].type in ("NUMBER", "NAME"):
        # Most bounds are one number, and should not wait for the grammar to load.
        return structure.start(structure.leaf(tokens[0]))
    from lark import UnexpectedToken

    parser = _grammar().parse_interactive()
    last = tokens[-1]
    result = None
    for position, token in enumerate([*tokens, Token(last.source, last.end, last.end, "$END", "")]):
        try:
            result = parser.feed_token(cast(Any, token))
        except UnexpectedToken as error:
            raise _complaint(tokens[:position], token, error.expected) from None
        if len(parser.parser_state.state_stack) > _MOST_PENDING:
            raise too_deep(token.span)
    return cast(Group, result)


@cache
def _grammar() -> "Lark":
    from lark import Lark
    from lark.lexer import Lexer

    class FedByHand(Lexer):
        """Stands where lark would build a lexer of its own."""

        def __init__(self, configuration: object) -> None:
            pass

        def lex(self, *arguments: object) -> Any:
            raise NotImplementedError

    builders = SimpleNamespace(**{rule.__name__: _spread(rule) for rule in _RULES})
    text = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", lexer=FedByHand, transformer=builders, maybe_placeholders=False)


def _spread(rule: Callable[..., object]) -> Callable[[list[object]], object]:
    return lambda children: rule(*children)


def _complaint(before: Sequence[Token], token: Token, expected: set[str]) -> InputError:
    previous = before[-1] if before else None
    if previous is not None and previous.type == "FUNCTION":
        return previous.error(
            f"“{previous.text}” needs an argument in brackets. {calls.usage(previous.value)}"
        )
    if token.type == "SUB":
        return token.error("A subscript cannot stand here. It belongs to a name (i_2), to H_n or to a Σ.")
    if previous is not None and previous.type in _NEEDS_OPERAND:
        if token.type in ("$END", "CLOSE"):
            return previous.error(
                f"Something is missing after “{previous.text}”. Complete it, or delete the sign."
            )
        return token.error(
            f"“{token.text or token.value}” cannot follow “{previous.text}”. "
            "Put a number, a name or a bracket between them, or delete one."
        )
    if previous is None or previous.type in ("OPEN", "RAISED"):
        return token.error(
            f"Something is missing before “{token.text or token.value}”. Put a number or a name there."
        )
    owners = [earlier for earlier in before if earlier.type in ("STACK", "BIG_SUM", "FUNCTION", "HARMONIC")]
    owner = owners[-1] if owners else previous
    if "BIG_SUM" in expected or expected == {"SUB"}:
        owner = next((earlier for earlier in reversed(owners) if earlier.type == "BIG_SUM"), owner)
    examples = {
        "STACK": r"\frac{1}{2} or \binom{n}{2}",
        "BIG_SUM": r"\sum_{k=1}^{n} k^2",
        "HARMONIC": "H_{n}^{(2)}",
    }
    advice = (
        calls.usage(owner.value)
        if owner.type == "FUNCTION"
        else f"Write it as in {examples.get(owner.type, 'x^2 + 1')}."
    )
    return owner.through(previous).error(f"“{owner.through(previous).text}” is incomplete. {advice}")

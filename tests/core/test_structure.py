"""A function and a method plug in with one entry each."""

import sys
from types import SimpleNamespace

import pytest
from flint import acb, ctx, fmpq

import nsgui
from nsgui.core import solvers
from nsgui.core.answer import Answer, Formula, Piece
from nsgui.core.budget import OutOfSteps, attempt, limited, spend
from nsgui.core.errors import LimitError
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import number
from nsgui.core.functions.table import FUNCTIONS
from nsgui.core.recording import Statement
from nsgui.notation.printing.languages import written
from nsgui.notation.reading.text import read_expression
from nsgui.reports.derivation import derivation
from nsgui.reports.sums import MultiSumInputs, solved, summarise

ARGUMENTS = (fmpq(9), fmpq(4))


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_a_function_reads_back_from_every_language(function):
    node = ex.Call(function.name, tuple(map(ex.Name, "xyz"[: (function.arity or (1,))[0]])))
    if function.name == "hyper":
        node = ex.Call("hyper", (number(2), *map(ex.Name, "abcz")))
    for language in ("text", "latex", "mathematica", "sympy"):
        assert read_expression(written(node, language)).expression == node, language


@pytest.mark.parametrize("function", [f for f in FUNCTIONS.values() if f.exact], ids=lambda f: f.name)
def test_a_ball_holds_the_exact_value(function):
    arguments = ARGUMENTS[: (function.arity or (2,))[0]]
    with ctx.workprec(100):
        ball = function.ball(*map(acb, arguments))
        assert ball.contains(acb(function.exact(*arguments)))
        assert ball.rad() < 1e-15


class Late(Answer):
    """Σ k^k up to min(n, 1), as a method would give it."""

    def write(self, form):
        is_empty = ex.Compare("<", ex.Name("n"), number(1))
        return Formula((Piece(number(0), is_empty), Piece(number(1))))


def test_a_new_method_is_shown_everywhere(monkeypatch):
    def solve(problem):
        problem.recorder.record(Statement("own", "A new step", "Why.", (problem.tree,)))
        return Late(problem)

    monkeypatch.setitem(sys.modules, "nsgui.core.late", SimpleNamespace(solve=solve))
    monkeypatch.setattr(solvers, "SOLVERS", (solvers.Solver("late", "one sum"),))
    text = "sum(k^k*0^(k-1), k, 1, n)"
    result = nsgui.convert(text)
    assert str(result) == summarise(MultiSumInputs(text)).formula.plain == "cases(n < 1: 0; otherwise: 1)"
    assert [result.at(n) for n in range(3)] == [result.to_sympy().subs("n", n) for n in range(3)] == [0, 1, 1]
    assert [step.kind for step in derivation(MultiSumInputs(text))] == ["sum", "own", "result"]
    solved.cache_clear()


def test_an_attempt_gives_way_and_the_limit_does_not():
    with limited(100):
        with attempt(10):
            with pytest.raises(OutOfSteps):
                spend(11)
            spend(11)
        spend(100)
        with pytest.raises(LimitError):
            spend(1)

"""Seeded random infinite sums, and their values by a route that shares nothing with nsgui.

PARI/GP adds up the terms, with `sumnumrat` for an inner infinite sum, and fits the partial sums to
c + Σ (log N)^b/N^a. The sum converges if fits over different residue classes and ranges give the same c.
"""

import random
import subprocess
from dataclasses import dataclass

from flint import acb, arb, ctx

import nsgui

_GP = r"""
default(realprecision, 150);
H(x, m) = if(x < 1, 0, if(m == 1, psi(x + 1) + Euler, m > 0, zeta(m) - zetahurwitz(m, x + 1), \
    (2^(1 + m) * H(x \ 2, -m)) - H(x, -m)));
inner(f, base, low) = {
    my(r = f('x), pair);
    if(r == 0, return(0));
    if(base^2 != 1, return(sum(j = low, low + 520, 1. * base^j * f(j))));
    if(poldegree(r) > if(base == 1, -2, -1), error("diverges"));
    pair = if(base == 1, subst(r, 'x, 'x + low), subst(r, 'x, 2*'x + low) - subst(r, 'x, 2*'x + low + 1));
    base^low * sumnumrat(pair, 0);
}
fit(sums, first, period, logs, orders) = {
    my(size = 1 + orders * (logs + 1), at = vector(size, i, first + period * i));
    my(basis = (n, j) -> if(j < 0, 1., log(n)^(j % (logs + 1)) / n^(1 + j \ (logs + 1))));
    matsolve(matrix(size, size, i, j, basis(at[i], j - 2)), vectorv(size, i, sums[at[i]]))[1];
}
outer(term, low, period, logs, orders) = {
    my(first = 120, sums = vector(first + period * (3 + orders * (logs + 1))), total = 0., a, b);
    for(i = 1, #sums, total += term(low + i - 1); sums[i] = total);
    a = fit(sums, first, period, logs, orders);
    b = fit(sums, first + period + 1, period, logs, orders);
    if(abs(sums[#sums] - sums[first]) < 1e-29, a = b = sums[#sums]);
    print(real(a), ";", imag(a), ";", abs(a - b) * 1.);
}
"""


@dataclass(frozen=True)
class Case:
    text: str
    program: str
    """GP code that prints the fit."""
    has_pole: bool
    at: int | None = None


def _linear(coefficients, names, constant):
    return (
        "("
        + " + ".join([*(f"{a}*{x}" for a, x in zip(coefficients, names, strict=True) if a), str(constant)])
        + ")"
    )


def _summand(chance, names, degree):
    """A rational function whose denominator has about that degree, and its linear forms."""
    forms, below = [], []
    while degree > 0:
        coefficients = [chance.choice([0, 1, 1, 1, 2] if len(names) > 1 else [1, 1, 2, 3, 4]) for _ in names]
        if len(names) > 1 and chance.random() < 0.1:
            coefficients[0] = -1
        if any(coefficients):
            forms.append((coefficients, chance.choice([0, 0, 1, 1, 2, 3, -1])))
            power = chance.choice([1, 1, 2])
            below.append(f"{_linear(coefficients, names, forms[-1][1])}^{power}")
            degree -= power
    above = _linear([chance.randint(-2, 2) for _ in names], names, chance.randint(1, 3))
    return f"{above if chance.random() < 0.3 else 1}/({'*'.join(below)})", forms


def _has_pole(forms, points):
    return any(
        sum(a * x for a, x in zip(f, point, strict=True)) + c == 0 for point in points for f, c in forms
    )


def single_sum(chance):
    body, forms = _summand(chance, ["k"], chance.randint(1, 4))
    if chance.random() < 0.25:
        other, more = _summand(chance, ["k"], 1)
        body, forms = f"({body} - {other})", forms + more
    base = chance.choice(["1", "1", "1", "-1", "-1", "1/2", "-1/3", "I", "2"])
    sums = [
        (f"{chance.choice([1, 1, 2])}*k + {chance.randint(0, 2)}", chance.choice([1, 1, 2, -1]))
        for _ in range(chance.choice([0, 1, 1, 2]))
    ]
    low = chance.choice([0, 1, 1, 2])
    text, code = (f"({base})^k*{body}" + "".join(f"*H({x}{mark} {m})" for x, m in sums) for mark in ";,")
    program = f"outer(k -> {code}, {low}, 4, {len(sums)}, 12)"
    return Case(f"sum({text}, k, {low}, oo)", program, _has_pole(forms, [(k,) for k in range(low, 9)]))


def double_sum(chance):
    body, forms = _summand(chance, ["k", "m"], chance.randint(3, 5))
    outer, base = (chance.choice(["1", "1", "1", "-1", "1/2"]) for _ in range(2))
    low, slope, start = chance.choice([0, 1, 1]), chance.choice([0, 0, 0, 1, 2]), chance.choice([0, 1, 1, 2])
    first = f"{slope}*k + {start}"
    if chance.random() < 0.3:
        slope, first, rate = 0, str(start), chance.choice([1, 1, 2])
        last, term = f"{rate}*k", f"sum(m = {first}, {rate}*k, 1. * ({base})^m*{body})"
    else:
        last, term, rate = "oo", f"inner(m -> {body}, {base}, {first})", 100
    points = [
        (k, m)
        for k in range(low, 12)
        for m in range(slope * k + start, min(rate * k + 40 * (last == "oo"), 60) + 1)
    ]
    text = f"sum(sum(({outer})^k*({base})^m*{body}, m, {first}, {last}), k, {low}, oo)"
    return Case(text, f"outer(k -> ({outer})^k*{term}, {low}, 4, 1, 12)", _has_pole(forms, points))


def parameter_sum(chance):
    body, forms = _summand(chance, ["n", "k"], chance.randint(2, 4))
    base, n = chance.choice(["1", "1", "-1", "1/2"]), chance.randint(0, 6)
    harmonic = chance.choice(["", "", "k", "k + n"])
    text, code = (f"({base})^k*{body}" + (f"*H({harmonic}{mark} 1)" if harmonic else "") for mark in ";,")
    slope = chance.choice([0, 0, 1])
    program = f"n = {n}; outer(k -> {code}, {slope * n + 1}, 2, {int(bool(harmonic))}, 16)"
    poles = _has_pole(forms, [(n, k) for k in range(slope * n + 1, 30)])
    return Case(f"sum({text}, k, {slope}*n + 1, oo)", program, poles, n)


def random_case(seed):
    return (single_sum, double_sum, parameter_sum)[seed % 3](random.Random(seed))


def expected(case):
    """ "pole", "diverges", a ball around the value, or None if the fits leave it open."""
    if case.has_pole:
        return "pole"
    run = subprocess.run(
        ["gp", "-q", "-f", "-s", "200000000"],
        input=_GP + case.program,
        capture_output=True,
        text=True,
        check=True,
    )
    if "user error: diverges" in run.stderr:
        return "diverges"
    assert run.stdout, run.stderr
    real, imaginary, spread = map(arb, run.stdout.replace(" ", "").split(";"))
    if spread > 1e-5:
        return "diverges"
    error = arb(0, 1000 * spread + 1e-27)
    return acb(real + error, imaginary + error) if spread < 1e-14 else None


def found(case):
    """The same from nsgui. The closed form, read back in, must have the same digits."""
    try:
        result = nsgui.convert(case.text)
        text = result.decimal(32, at=case.at)
    except nsgui.PoleError:
        return "pole"
    except nsgui.DivergenceError:
        return "diverges"
    if case.at is None and nsgui.convert(str(result)).decimal(32) != text:
        return "a closed form with another value"
    parts = {p.endswith("*I"): arb(p.removesuffix("*I")) for p in text.replace(" - ", " + -").split(" + ")}
    return acb(parts.get(False, 0), parts.get(True, 0))


def verdict(case):
    """ "value", "pole" or "diverges" if both routes say so, "open" if PARI's does not tell, and else "wrong"."""
    with ctx.workprec(200):
        own = found(case)
        other = expected(case)
        if other is None:
            return "open"
        if case.at is not None and other == "pole" and own in ("pole", "diverges"):
            return own  # It may also diverge at the other values of its parameter.
        if isinstance(own, str) or isinstance(other, str):
            return own if isinstance(own, str) and isinstance(other, str) and own == other else "wrong"
        return "value" if other.overlaps(own * (1 + arb(0, 1e-30))) else "wrong"

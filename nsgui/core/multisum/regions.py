"""Regions: the lattice points at which some linear forms are all ≥ 0."""

from collections.abc import Iterable
from math import gcd
from typing import TypeAlias

from nsgui.core.multisum.linear import Linear, negated
from nsgui.core.nested.work import memoized, spend

Region: TypeAlias = tuple[Linear, ...]


def make_region(inequalities: Iterable[Linear]) -> Region | None:
    """The same lattice points, with each inequality as tight as integers allow and no two parallel.

    None if an inequality without variables is false.

    >>> make_region([(2, -3), (1, 0), (0, 5)])
    ((1, -2),)
    """
    tightest: dict[Linear, int] = {}
    for form in inequalities:
        direction, constant = form[:-1], form[-1]
        content = gcd(*direction)
        if content == 0:
            if constant < 0:
                return None
            continue
        if content > 1:
            direction, constant = tuple([a // content for a in direction]), constant // content
        if constant < tightest.get(direction, constant + 1):
            tightest[direction] = constant
    return tuple(sorted([(*direction, constant) for direction, constant in tightest.items()]))


@memoized
def shadows(region: Region, parameters: int, width: int) -> tuple[Region, ...] | None:
    """What ``region`` implies for the parameters, and then for each index given the variables before it.

    This is Fourier–Motzkin elimination. The region lies within the result, so None proves that it is empty.
    """
    levels = []
    remaining: Region | None = region
    for variable in range(width - 1, parameters - 1, -1):
        if remaining is None:
            return None
        lower = [form for form in remaining if form[variable] > 0]
        upper = [form for form in remaining if form[variable] < 0]
        spend((len(remaining) + 3 * len(lower) * len(upper)) * (1 + width // 8))
        levels.append((*lower, *upper))
        implied = [
            tuple([a * -high[variable] + b * low[variable] for a, b in zip(low, high, strict=True)])
            for low in lower
            for high in upper
        ]
        remaining = make_region([*(form for form in remaining if not form[variable]), *implied])
    return None if remaining is None else (remaining, *reversed(levels))


def equality(region: Region) -> Linear | None:
    """A form that two opposite inequalities of ``region`` force to be 0."""
    return next((form for form in region if negated(form) in region), None)

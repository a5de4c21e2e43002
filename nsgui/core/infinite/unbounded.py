"""Lattice points in regions that may be unbounded."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from nsgui.core.infinite.counting import filled_flats
from nsgui.core.multisum.linear import Linear, negated, offset, slope, unit
from nsgui.core.multisum.points import first_point
from nsgui.core.multisum.poles import Site
from nsgui.core.multisum.regions import Region, make_region, shadows
from nsgui.core.multisum.terms import Term, make_term
from nsgui.core.nested.work import spend


def bounded_parts(term: Term) -> list[Term]:
    """Bounded parts of the term's region, of which one has a lattice point whenever the region has.

    From any point, go back along a ray of the region for as long as that stays inside. Some inequality A ≥ 0 then
    stops the next step, so A is less than its slope along the ray. The region must not hold a whole line.
    """
    if shadows(term.region, term.parameters, term.width) is None:
        return []
    ray = next((basis[0] for basis in filled_flats(term) if len(basis) == 1), None)
    if ray is None:
        return [term]
    walls = (offset(negated(form), slope(form, ray) - 1) for form in term.region if slope(form, ray))
    regions = filter(None, (make_region([*term.region, wall]) for wall in walls))
    return list({part: None for region in regions for part in bounded_parts(replace(term, region=region))})


def bounded_sites(sites: Sequence[Site]) -> list[Site]:
    """Sites with finitely many points, which show a pole for the same values of the parameter."""
    return [replace(site, term=part) for site in sites for part in bounded_parts(site.term)]


def some_point(region: Sequence[Linear], width: int) -> tuple[int, ...] | None:
    """A lattice point of a region that holds no whole line, or None if it has none."""
    parts = (part for term in make_term(0, [""] * width, region=region) for part in bounded_parts(term))
    return next((point for part in parts if (point := first_point(part, [])) is not None), None)


def first_points(region: Sequence[Linear], width: int, spread: int) -> Iterator[tuple[int, ...]]:
    """Points with each variable at one of its first ``spread`` values, given those before it."""
    inequalities = make_region(region)
    levels = None if inequalities is None else shadows(inequalities, 0, width)
    if levels is not None:
        yield from _completions(levels[1:], (), spread)


def _completions(levels: Sequence[Region], outer: tuple[int, ...], spread: int) -> Iterator[tuple[int, ...]]:
    if len(outer) == len(levels):
        yield outer
        return
    spend(10 * spread)
    rests = [(form[len(outer)], form[-1] + slope(form, outer)) for form in levels[len(outer)]]
    low = max((-(rest // a) for a, rest in rests if a > 0), default=None)
    high = min((rest // -a for a, rest in rests if a < 0), default=None)
    if low is None:
        values = range(high or 0, (high or 0) - spread, -1)
    else:
        values = range(low, low + spread if high is None else high + 1)
    for value in islice(values, spread):
        yield from _completions(levels, (*outer, value), spread)


def at_least(value: int, width: int) -> Linear:
    """The inequality: first variable ≥ value."""
    return offset(unit(0, width + 1), -value)

"""The value of a sum without a parameter, whose closed form is sought only when it is asked for."""

from functools import cached_property

from nsgui.core.constants import ClosedForm, Exact, closed_form
from nsgui.core.constants.integrals import level_of
from nsgui.core.constants.ring import Atom

# Up to this product of digits and `_series_count`, summing the series is quicker than solving for relations.
_DIRECT_WORK = 15_000
# The same for one nested sum alone, with the digits squared.
_LONE_WORK = 1_500_000_000
# From so many digits on, the few relations of a light sum are solved sooner than its series is summed.
_LIGHT_DIGITS = 600
# Up to these weights, the sums with bases 1, and ±1, are polynomials in π, log 2 and single zeta values.
_LIGHT_WEIGHTS = {1: 6, 2: 3}


class Constant:
    def __init__(self, nested: Exact, *, search: bool) -> None:
        self.nested = nested
        """As nested sums at infinity."""
        self._search = search

    @cached_property
    def form(self) -> ClosedForm:
        return closed_form(self.nested, search=self._search)

    def quickest(self, digits: int) -> Exact:
        """The proved form that gives so many digits soonest."""
        work, atoms = _series_count(self.nested) * digits, self.nested.atoms
        if work and digits >= _LIGHT_DIGITS and all(map(_is_light, atoms)):
            return self.form.exact
        if work <= _DIRECT_WORK or (len(atoms) == 1 and work * digits <= _LONE_WORK):
            return self.nested
        return min(self.form.exact, self.nested, key=_series_count)


def _is_light(atom: Atom) -> bool:
    is_plain_sum = atom.kind == "sum" and not any(letter.offset for letter in atom.word)
    return is_plain_sum and atom.weight <= _LIGHT_WEIGHTS.get(level_of(atom.word), 0)


def _series_count(constant: Exact) -> int:
    """How many series its digits take. Arb has quicker ways for ζ(m), π and logarithms."""
    sums = {atom.whole for atom in constant.atoms if atom.whole.word}
    return sum(atom.weight for atom in sums if len(atom.word) > 1 or atom.word[0].base != 1)

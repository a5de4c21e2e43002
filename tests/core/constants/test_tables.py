"""The tables of multiple zeta values, against published dimensions and PARI/GP."""

from random import Random

import pytest
from flint import ctx

from nsgui.core.constants.balls import ball
from nsgui.core.constants.integrals import word_of
from nsgui.core.constants.relations import Family
from nsgui.core.constants.tables import table, table_value
from tests.pari import needs_pari, pari_values


@needs_pari
@pytest.mark.parametrize(("weight", "depth", "dimension"), [(8, 4, 4), (10, 5, 7), (11, 11, 9), (12, 5, 12)])
def test_a_table_has_the_dimension_that_zagier_gives_and_the_right_values(weight, depth, dimension):
    family = Family(1, weight, depth)
    assert len({monomial for value in table(family).values() for monomial in value.terms}) == dimension
    words = Random(weight).sample([word_of(integral) for integral in table(family)], 10)
    with ctx.workprec(200):
        values = pari_values([f"zetamult({[letter.weight for letter in word]})" for word in words], 40)
        for word, value in zip(words, values, strict=True):
            assert ball(table_value(word, family)).overlaps(value)

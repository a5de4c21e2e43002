import runpy
from types import SimpleNamespace

import pytest

from tests.install.conftest import ROOT

licences = SimpleNamespace(**runpy.run_path(str(ROOT / "packaging" / "bundle" / "licences.py")))


@pytest.mark.parametrize(
    ("terms", "is_gpl"),
    [
        ("GPL-3.0-only", True),
        ("MIT AND AGPL-3.0-or-later", True),
        ("GNU General Public License v2 (GPLv2)", True),
        ("GNU Lesser General Public License v3 (LGPLv3)", False),
        ("LGPL-3.0-only OR GPL-2.0-only", False),
    ],
)
def test_the_gpl_is_told_from_the_lgpl(terms, is_gpl):
    assert licences.is_gpl_only(terms) == is_gpl


def test_nothing_needed_at_run_time_is_gpl():
    terms = {package.name: licences.licence_of(package) for package in licences.runtime_distributions()}
    assert "mpmath" in terms  # Dependencies of dependencies count.
    assert {name: text for name, text in terms.items() if not text or licences.is_gpl_only(text)} == {}


def test_everything_needed_at_run_time_is_pinned():
    pins = (ROOT / "packaging" / "requirements.txt").read_text().lower().replace("-", "_")
    names = (package.name.lower().replace("-", "_") for package in licences.runtime_distributions())
    assert [name for name in names if f"\n{name}==" not in pins] == []

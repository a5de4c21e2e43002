"""Inputs with their right answers.

Finite values come from plain loops over exact fractions. Infinite values are published or separately
derived identities, checked numerically. `equals` and `closed_form` give one right form, not the required
spelling. `signed` is the value when reversed limits count negatively.
"""

import json
from pathlib import Path


def load(name):
    return json.loads((Path(__file__).parent / f"{name}.json").read_text(encoding="utf-8"))

"""The second opinion: witnesses, cross-checks and counterexamples. See docs/numeric-checks.md.

Floats only choose where to look. Whatever is reported was confirmed in exact or ball arithmetic.
"""

from numeric_checks.cross_checks import cross_check
from numeric_checks.refutations import refute
from numeric_checks.results import Certify, Counterexample, Disagreement, Goal, Refutation, Witness
from numeric_checks.witnesses import find_witness

__all__ = [
    "Certify",
    "Counterexample",
    "Disagreement",
    "Goal",
    "Refutation",
    "Witness",
    "cross_check",
    "find_witness",
    "refute",
]

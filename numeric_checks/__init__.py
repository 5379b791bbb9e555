"""The second opinion: witnesses, cross-checks and counterexamples. See docs/numeric-checks.md."""

from numeric_checks.results import Certify, Counterexample, Disagreement, Goal, Refutation, Witness

__all__ = ["Certify", "Counterexample", "Disagreement", "Goal", "Refutation", "Witness"]

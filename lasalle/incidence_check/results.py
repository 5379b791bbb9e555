"""The answer for one hypothesis."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from symbolic.statement.relations import Comparison


@dataclass(frozen=True)
class Region:
    """It is proved that `meaning` is true just where the inequality is."""

    meaning: str
    inequality: Comparison


@dataclass(frozen=True)
class Answer:
    """`holds` is proved for all allowed parameters and every equilibrium. `fails` has a confirmed
    `witness`. Otherwise the hypothesis is proved under the `conditions`, if there are any."""

    name: str
    verdict: Literal["holds", "fails", "undecided"]
    witness: dict[str, Fraction] | None = None
    reason: str | None = None
    samples: int = 0
    conditions: tuple[Comparison, ...] = ()
    regions: tuple[Region, ...] = ()
    clashes: bool = False  # it also has a proof, which is a fault of the program

"""What a search may spend."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Effort:
    """Work is estimated from the sizes of formulas, not read from a clock, so that a seed repeats a run."""

    random: np.random.Generator
    seconds: float
    samples: int = 0

    @classmethod
    def seeded(cls, seed: int, seconds: float) -> "Effort":
        return cls(np.random.default_rng([abs(seed), seed < 0]), seconds)

    @property
    def is_spent(self) -> bool:
        return self.seconds <= 0

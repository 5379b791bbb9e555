"""A bound on work, so that a short formula cannot take minutes or fill the memory.

Work is counted, not timed, so a verdict is the same on every machine. A unit is about one symbol
copied into one term.
"""

from collections.abc import Iterator
from contextlib import contextmanager

MAX_WORK = 5_000_000
WORK_PER_STATE = 50_000  # more for a large model
NODE = 40  # the work of one visit to a node of a tree


class TooLarge(ArithmeticError):
    """The algebra would pass one of its limits, which the message names."""


class _Budget:
    def __init__(self) -> None:
        self.left: int | None = None

    def afford(self, work: int) -> None:
        """Refuse an operation before it starts."""
        if work > MAX_WORK:
            raise _exhausted()

    def spend(self, work: int) -> None:
        if self.left is not None:
            self.left -= work
            if self.left < 0:
                raise _exhausted()

    @contextmanager
    def limited(self, states: int = 0) -> Iterator[None]:
        """Bound all the work in a block together. Elsewhere, as in a search, only each operation is."""
        if self.left is not None:
            yield
            return
        self.left = MAX_WORK + WORK_PER_STATE * states
        try:
            yield
        finally:
            self.left = None

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For a search in the middle of a limited block. The checker will not repeat its work."""
        left, self.left = self.left, None
        try:
            yield
        finally:
            self.left = left


def _exhausted() -> TooLarge:
    return TooLarge(f"multiplying out passes the limit on work ({MAX_WORK:,} operations in a small model)")


budget = _Budget()

"""The search for certificates. It may use floats and guesses, as the checker has the last word."""

from symbolic.search.proposing import propose

__all__ = ["propose"]

"""Finding a functional: parts from the model's structure, and their weights from a linear program."""

from symbolic.search.finder.finding import find_functional

__all__ = ["find_functional"]

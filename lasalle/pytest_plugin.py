"""Collects each theorem of each `.lyap` file as a test.

pytest imports this module in every project, so the rest of lasalle is imported only for a proof file.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from lasalle import console, constants

if TYPE_CHECKING:
    from symbolic.statement.model import Theorem


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("lasalle")
    group.addoption("--lasalle-seed", type=int, default=0, metavar="N", help="seed of all sampling")
    group.addoption(
        "--lasalle-timeout",
        type=float,
        default=constants.DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="time limit for one theorem",
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix.lower() == constants.SUFFIX:
        return ProofFileCollector.from_parent(parent, path=file_path)
    return None


class ProofFileCollector(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from lasalle.sources import load
        from symbolic.statement.errors import InputError

        try:
            theorems = load(self.path).theorems
        except InputError as error:
            raise self.CollectError(console.printable(console.format_error(error))) from None
        for theorem in theorems:
            yield TheoremItem.from_parent(self, name=console.printable(theorem.name), theorem=theorem)


class TheoremItem(pytest.Item):
    def __init__(self, *, theorem: Theorem, **node: Any) -> None:
        super().__init__(**node)
        self.theorem = theorem

    def runtest(self) -> None:
        failure = self._failure()
        if failure:
            pytest.fail(console.printable(failure), pytrace=False)

    def _failure(self) -> str | None:
        from lasalle.api import prove
        from symbolic.statement.errors import InputError

        options = self.config.option
        try:
            result = prove(self.theorem, seed=options.lasalle_seed, timeout=options.lasalle_timeout)
        except InputError as error:
            return console.format_error(error)
        return None if result.passed else str(result)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.theorem.location.line - 1, f"theorem {self.name}"

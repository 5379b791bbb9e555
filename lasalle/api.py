"""`prove`, for Python."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from typing import overload

from lasalle.constants import DEFAULT_TIMEOUT
from lasalle.pipeline.proving import prove_each
from lasalle.results import Report, Result
from lasalle.sources import Source, read_files, symbols_of
from symbolic.statement.errors import InputError
from symbolic.statement.model import Theorem


@overload
def prove(  # type: ignore[overload-overlap]
    theorem: Theorem, /, *, seed: int = 0, timeout: float = DEFAULT_TIMEOUT, jobs: int = 1
) -> Result: ...
@overload
def prove(
    *sources: Source | Sequence[Source], seed: int = 0, timeout: float = DEFAULT_TIMEOUT, jobs: int = 1
) -> Report: ...
def prove(
    *sources: Source | Sequence[Source], seed: int = 0, timeout: float = DEFAULT_TIMEOUT, jobs: int = 1
) -> Report | Result:
    """Judge the theorems of files, folders, texts or parsed files; with no source, the shipped library.

    A single `Theorem` gives its `Result`; anything else gives a `Report`. `timeout` is the number of
    seconds for one theorem. Bad input raises `InputError`.
    """
    if seed < 0:
        raise ValueError("seed must not be negative")
    owners = [(theorem, file) for file in read_files(sources) for theorem in file.theorems]
    answers = prove_each([theorem for theorem, _ in owners], seed=seed, timeout=timeout, jobs=jobs)
    results = []
    with closing(answers):
        for (_, file), answer in zip(owners, answers, strict=True):
            if isinstance(answer, InputError):
                raise answer
            results.append(replace(answer, symbols=symbols_of(file)))
    return results[0] if len(sources) == 1 and isinstance(sources[0], Theorem) else Report(tuple(results))

"""Reading proof files in a worker, while this process imports the prover."""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path

from lasalle.pipeline.processes import START_METHOD, Worker
from symbolic.language import load
from symbolic.statement.errors import InputError
from symbolic.statement.model import ProofFile

Loaded = list[ProofFile | InputError]


def load_during_import(paths: Sequence[Path], module: str) -> Loaded:
    """A file or its error for each path. Reading a file and importing the prover take about as long."""
    if START_METHOD != "fork":
        return _load_each(paths)
    reader = Worker(partial(_send, paths))
    try:
        import_module(module)
        kind, content = reader.receive()
    finally:
        reader.kill()
    if kind != "value":
        return _load_each(paths)  # meet the fault here, where it can be reported
    loaded, recursion_limit = content
    sys.setrecursionlimit(recursion_limit)  # the parser raises it for a deep formula
    return list(loaded)


def _send(paths: Sequence[Path]) -> Iterator[tuple[Loaded, int]]:
    yield _load_each(paths), sys.getrecursionlimit()


def _load_each(paths: Sequence[Path]) -> Loaded:
    """One bad file does not hold up the others."""
    loaded: Loaded = []
    for path in paths:
        try:
            loaded.append(load(path))
        except InputError as error:
            loaded.append(error)
    return loaded

"""The forms in which a model and its theorems can be given."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lasalle.files import PathLike, proof_files
from symbolic.statement.errors import InputError, Location
from symbolic.statement.model import ProofFile, Theorem

# A string with a line break is the text of a proof file; any other string is a path.
# A mapping is a model in SymPy, from each state to its rate of change.
Source = PathLike | ProofFile | Theorem | Mapping[Any, Any]


@dataclass(frozen=True)
class SymPyFile(ProofFile):
    """A file that was given in SymPy. Its results are written in the same symbols."""

    symbols: Mapping[str, Any] = field(compare=False)


def symbols_of(file: ProofFile) -> Mapping[str, Any]:
    return file.symbols if isinstance(file, SymPyFile) else {}


def load(path: PathLike) -> ProofFile:
    """Read a proof file. Bad input raises `InputError`."""
    from symbolic import language

    return language.load(os.fspath(path))


def parse(text: str, *, path: str = "<input>") -> ProofFile:
    """Read the text of a proof file. `path` names it in errors and reports."""
    from symbolic import language

    return language.parse(text, path)


def read_file(source: Source) -> ProofFile:
    if isinstance(source, ProofFile):
        return source
    if isinstance(source, Theorem):
        return ProofFile(source.location.file, source.model, (source,))
    if isinstance(source, Mapping):
        from lasalle.sympy_models import model

        return model(source)
    if not isinstance(source, str | os.PathLike):
        kinds = "a path, text, a ProofFile, a Theorem or a mapping of SymPy equations"
        raise TypeError(f"expected {kinds}, not {type(source).__name__}")
    return load(source) if _is_path(source) else parse(str(source))


def require_equations(file: ProofFile) -> ProofFile:
    """For the commands that study the dynamics. Claims alone need no equations."""
    if not file.model.equations:
        raise InputError(Location(file.path), "the model has no equations", "write one, such as x' = 1 - x")
    return file


def read_files(sources: Iterable[Source | Sequence[Source]]) -> list[ProofFile]:
    """As `read_file`, with folders and lists too. No source means the shipped library."""
    given = list(sources)
    if not given:
        return [load(path) for path in proof_files([])]
    files: list[ProofFile] = []
    for source in given:
        if isinstance(source, str | os.PathLike) and _is_path(source):
            files += map(load, proof_files([source]))
        elif isinstance(source, Sequence) and not isinstance(source, str | bytes):
            files += read_files(source) if source else []
        else:
            files.append(read_file(source))
    return files


def _is_path(source: PathLike) -> bool:
    return not isinstance(source, str) or "\n" not in source

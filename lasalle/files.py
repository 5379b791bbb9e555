"""Finding proof files, and writing output so that nothing is lost."""

import os
from collections.abc import Iterable
from pathlib import Path

from lasalle.constants import SUFFIX
from symbolic.statement.errors import InputError, Location

PathLike = str | os.PathLike[str]


def library_folder() -> Path:
    """The shipped proofs: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "proofs"
    return installed if installed.is_dir() else package.parent / "proofs"


def proof_files(paths: Iterable[PathLike]) -> list[Path]:
    """The files named and the proof files under the folders named, each once. No path means the library."""
    found: dict[str, Path] = {}
    for path in [Path(path) for path in paths] or [_shortened(library_folder())]:
        for file in _files_under(path) if os.path.isdir(path) else [path]:
            found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def _shortened(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _files_under(folder: Path) -> list[Path]:
    files: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        files += [Path(parent, name) for name in names if name.lower().endswith(SUFFIX) and name[0] != "."]
    if not files:
        raise InputError(Location(str(folder)), f"this folder holds no {SUFFIX} file", "name a proof file")
    return sorted(files)


def check_output(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before any long work, an output path that is an input or cannot be written."""
    target, where = Path(path), Location(str(path))
    if target.is_dir():
        raise InputError(where, "the output is a folder", "give the name of a file")
    if not target.parent.is_dir():
        raise InputError(where, f"there is no folder {target.parent}", "create it, or write elsewhere")
    if not target.is_file():
        return
    if any(os.path.exists(source) and target.samefile(source) for source in inputs):
        raise InputError(where, "the output would overwrite an input", "choose another name")
    if target.suffix.lower() == SUFFIX:
        raise InputError(where, "the output would overwrite a proof file", "choose another name")


def write_atomically(path: PathLike, data: str | bytes) -> None:
    """Write the whole file, or leave what was there. Text is written as UTF-8."""
    content = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(content)  # a device or a pipe must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), content)
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = f"cannot write this file: {error.strerror or error}"
        raise InputError(Location(str(path)), cause, "choose another place") from None


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".lasalle-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode & 0o777)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)

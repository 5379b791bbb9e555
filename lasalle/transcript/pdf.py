"""Running pdflatex."""

import os
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from symbolic.statement.errors import InputError, Location

TIME_LIMIT = 300.0  # seconds for one pass
INSTALL_TEX = (
    "Install TeX: `apt install texlive-latex-base texlive-latex-recommended` on Debian or Ubuntu, "
    "BasicTeX on macOS, or MiKTeX on Windows."
)
_OPTIONS = ("-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error")
_MOST_PASSES = 3


class Compiled(NamedTuple):
    pdf: bytes
    log: str


def compile_pdf(document: str, where: Location) -> Compiled:
    """In a temporary folder, so that no auxiliary file is left beside the output."""
    program = shutil.which("pdflatex")
    if program is None:
        raise InputError(where, "pdflatex was not found, so no PDF was made", INSTALL_TEX)
    with TemporaryDirectory(prefix="lasalle-") as folder:
        source = Path(folder, "transcript.tex")
        source.write_text(document, encoding="utf-8")
        for done in range(1, _MOST_PASSES + 1):
            log = _one_pass(program, source, where)
            if "Rerun to get" not in log and (done == _MOST_PASSES or r"\tableofcontents" not in document):
                break
        return Compiled(source.with_suffix(".pdf").read_bytes(), log)


def _one_pass(program: str, source: Path, where: Location) -> str:
    try:
        run = subprocess.run(
            [program, *_OPTIONS, source.name],
            cwd=source.parent,
            env={**os.environ, "max_print_line": "1000"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TIME_LIMIT,
        )
    except subprocess.TimeoutExpired:
        raise InputError(where, f"pdflatex did not finish in {TIME_LIMIT:g} s") from None
    log = run.stdout.decode("utf-8", "replace")
    if run.returncode != 0:
        cause = next((line[2:] for line in log.splitlines() if line.startswith("! ")), "no reason given")
        raise InputError(where, f"pdflatex failed: {cause}", INSTALL_TEX if "not found" in cause else "")
    return log

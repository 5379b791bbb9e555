"""The public `latex`: results, grouped by model, as a document or a fragment."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import groupby
from pathlib import Path

import lasalle
from lasalle import constants
from lasalle.pipeline.workers import run_limited
from lasalle.results import Report, Result
from lasalle.sources import Source, read_files
from lasalle.transcript.blocks import Block
from lasalle.transcript.context import declared_names
from lasalle.transcript.narration import narrate, with_notation_explained
from lasalle.transcript.statement import model_blocks
from lasalle.transcript.typesetting import Typesetter
from symbolic.language.printing import format_model, format_theorem
from symbolic.statement.errors import InputError, Location
from symbolic.statement.model import Model, ProofFile, Theorem

PAGE_WIDTH = 41.5  # em, for the preamble below
FRAGMENT_WIDTH = 32.5  # em: the narrowest of LaTeX's standard one-column layouts
_PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6\baselineskip}
"""
_LAYOUT = r"\allowdisplaybreaks \setlength{\emergencystretch}{\linewidth}"


@dataclass(frozen=True)
class Section:
    """One model with its theorems. The key comes from their text, so other fragments have other labels."""

    key: str
    blocks: tuple[Block, ...]
    results: tuple[Result, ...]
    warnings: tuple[str, ...] = ()


def latex(
    *sources: Source | Result | Report,
    fragment: bool = False,
    theorem: str | None = None,
    width: float | None = None,
    seed: int = 0,
    timeout: float = constants.DEFAULT_TIMEOUT,
    jobs: int = 1,
) -> str:
    """The transcript of files, folders, texts or results; with no source, of the shipped library.

    A `fragment` has no preamble and needs amsmath. `theorem` keeps the theorems of that name alone.
    `width` is the width in em at which formulas are broken.
    """
    sections = transcribe(sources, theorem=theorem, seed=seed, timeout=timeout, jobs=jobs)
    for warning in (warning for section in sections for warning in section.warnings):
        warnings.warn(warning, stacklevel=2)
    return as_fragment(sections, width) if fragment else as_document(sections, width)


def transcribe(
    sources: Iterable[Source | Result | Report],
    *,
    theorem: str | None = None,
    seed: int = 0,
    timeout: float = constants.DEFAULT_TIMEOUT,
    jobs: int = 1,
) -> list[Section]:
    given = list(sources)
    judged = [
        r for s in given if isinstance(s, Result | Report) for r in ([s] if isinstance(s, Result) else s)
    ]
    unread = [source for source in given if not isinstance(source, Result | Report)]
    files = [_only(file, theorem) for file in (read_files(unread) if unread or not given else [])]
    judged = [result for result in judged if theorem in (None, result.name)]
    if theorem is not None and not judged and not any(file.theorems for file in files):
        raise InputError(Location(files[0].path if files else "<input>"), f'no theorem is named "{theorem}"')
    results = iter(lasalle.prove(*files, seed=seed, timeout=timeout, jobs=jobs) if files else ())
    groups = [
        (f.path, f.model, [next(results) for _ in f.theorems]) for f in files if f.theorems or not theorem
    ]
    groups += [(*key, list(own)) for key, own in groupby(judged, lambda r: (r.file, r.theorem.model))]
    return [_section(*group, place, timeout) for place, group in enumerate(groups)]


def _only(file: ProofFile, name: str | None) -> ProofFile:
    return file if name is None else replace(file, theorems=tuple(t for t in file.theorems if t.name == name))


def _section(path: str, model: Model, results: list[Result], place: int, timeout: float) -> Section:
    theorems: list[Block] = []
    notes = []
    for index, result in enumerate(results, 1):
        try:
            theorems += run_limited(narrate, replace(result, symbols={}), f"t{index}", timeout=timeout)
        except (TimeoutError, RuntimeError) as error:
            notes.append(f'{path}: the working of "{result.name}" is left out: {error}')
            theorems += narrate(result, f"t{index}", working=False)
    taken = declared_names(Theorem("", model)).union(*(declared_names(r.theorem) for r in results))
    heading = "Model" if path.startswith("<") else Path(path).stem
    blocks = with_notation_explained(list(model_blocks(model, heading)), theorems, taken)
    text = "\n".join([str(place), format_model(model), *(format_theorem(r.theorem) for r in results)])
    key = sha256(text.encode("utf-8", "backslashreplace")).hexdigest()[:8]
    return Section(key, tuple(blocks), tuple(results), tuple(notes))


def _bodies(sections: Sequence[Section], width: float, headings: Sequence[str]) -> Iterator[str]:
    for section in sections:
        yield Typesetter(section.blocks, width, f"lasalle:{section.key}:", headings).text() + "\n"


def as_document(sections: Sequence[Section], width: float | None = None) -> str:
    several = len(sections) > 1
    bodies = _bodies(sections, width or PAGE_WIDTH, ("section" if several else "section*", "subsection*"))
    opening = [r"\numberwithin{equation}{section}", r"\tableofcontents"] if several else []
    return "\n".join([_PREAMBLE + _LAYOUT, r"\begin{document}", *opening, "", *bodies, "\\end{document}\n"])


def as_fragment(sections: Sequence[Section], width: float | None = None) -> str:
    bodies = _bodies(sections, width or FRAGMENT_WIDTH, ("subsection*", "subsubsection*"))
    return "\n".join([r"% Needs \usepackage{amsmath}.", r"\begingroup", _LAYOUT, "", *bodies, "\\endgroup\n"])

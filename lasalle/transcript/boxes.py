"""Pieces of a formula that know their width, and the breaking of a formula into lines.

Widths are in em, from the metrics of Computer Modern, rounded up.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

_WIDTHS = {
    **dict.fromkeys("ABCDEFGLOPQRTUVYZ", 0.84),
    **dict.fromkeys("HKNX", 0.93),
    **dict.fromkeys("abcdefghknopqrsuvxyz", 0.58),
    **dict.fromkeys("ijlt()[]", 0.42),
    "M": 1.09,
    "W": 1.09,
    "I": 0.52,
    "J": 0.66,
    "S": 0.68,
    "m": 0.88,
    "w": 0.75,
    "f": 0.6,
    ".": 0.28,
}
SCRIPT = 0.82  # script fonts are smaller, but wider for their size


@dataclass(frozen=True)
class Box:
    tex: str
    width: float
    tall: bool = False  # as a displayed fraction is
    parts: Callable[[], Sequence[Box]] | None = None  # a form that may break before each part
    lead: str = ""  # what a line that begins with this box begins with


EMPTY = Box("", 0.0)


def letters_width(text: str) -> float:
    return sum(_WIDTHS.get(char, 0.5 if char.isdigit() else 0.8) for char in text)


def plain(text: str) -> Box:
    return Box(text, letters_width(text))


def join(*boxes: Box) -> Box:
    """Side by side, never broken."""
    return Box(_concatenate([b.tex for b in boxes]), sum(b.width for b in boxes), any(b.tall for b in boxes))


def _concatenate(pieces: Sequence[str]) -> str:
    """A space keeps a command from swallowing the letter after it."""
    text: list[str] = []
    for piece in filter(None, pieces):
        if text and piece[0].isalpha() and re.search(r"\\[A-Za-z]+$", text[-1][-20:]):
            text.append(" ")
        text.append(piece)
    return "".join(text)


def chain(boxes: Sequence[Box]) -> Box:
    """Side by side, and a line may break between them."""
    return boxes[0] if len(boxes) == 1 else replace(join(*boxes), parts=lambda: boxes)


def wrap(before: Box, inner: Box, after: Box = EMPTY) -> Box:
    """When the inside breaks, `before` stays with its first part and `after` with its last."""

    def parts() -> Sequence[Box]:
        assert inner.parts is not None
        first, *middle, last = inner.parts()
        return [wrap(before, first), *middle, replace(wrap(EMPTY, last, after), lead=last.lead)]

    return replace(join(before, inner, after), parts=parts if inner.parts else None)


def bracket(inner: Box, pair: str = "()") -> Box:
    """\\left and \\right cannot span a line break, so the broken form has brackets of a fixed size."""
    opening, closing = pair[0], pair[1]
    if not inner.tall:
        return wrap(plain(opening), inner, plain(closing))
    whole = join(Box(rf"\left{opening}", 0.97), inner, Box(rf"\right{closing}", 0.97))
    return replace(
        whole, parts=wrap(Box(rf"\biggl{opening}", 0.74), inner, Box(rf"\biggr{closing}", 0.74)).parts
    )


def scripts(base: Box, *, below: Box = EMPTY, above: Box = EMPTY) -> Box:
    tex = "".join(f"{mark}{_group(box.tex)}" for mark, box in (("_", below), ("^", above)) if box.tex)
    return wrap(EMPTY, base, Box(tex, SCRIPT * max(below.width, above.width) + 0.05))


def _group(tex: str) -> str:
    return tex if len(tex) == 1 else f"{{{tex}}}"


def lines(box: Box, width: float) -> list[str]:
    """Break as high up in the formula as the width allows. Inner breaks are indented further."""
    filled, room = [[""]], width

    def new_line(lead: str, depth: int) -> None:
        nonlocal room
        filled.append([r"\qquad " if depth else r"\quad ", lead])
        room = width - (2 if depth else 1) - (1.3 if lead else 0)

    def place(part: Box, depth: int) -> None:
        nonlocal room
        is_too_wide = part.width > width - (3.3 if depth > 0 else 1)
        opens_here = part.parts is not None and (room > 0.8 * width or (is_too_wide and depth > 0))
        if part.width > room and len(filled[-1]) > 1 + (len(filled) > 1) and not opens_here:
            new_line(part.lead, depth)
        if part.width <= room or part.parts is None:
            filled[-1].append(part.tex if filled[-1][-1] else part.tex.lstrip())
            room -= part.width
            return
        first, *others = part.parts()
        for inner in (replace(first, lead=part.lead), *others):
            place(inner, depth + 1)

    place(box, -1)
    return [_concatenate(line) for line in filled]


def pieces(box: Box, width: float) -> list[str]:
    """For a formula inside a paragraph, where TeX itself chooses among the breaks."""
    if box.width <= width or box.parts is None:
        return [box.tex]
    return [piece for part in box.parts() for piece in pieces(part, width)]

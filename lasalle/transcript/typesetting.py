"""Blocks as LaTeX. Only amsmath is needed."""

import re
from collections.abc import Sequence

from lasalle.transcript.blocks import Block, Display, Heading, Label, Lead, Paragraph, Piece, Quoted, trees_in
from lasalle.transcript.boxes import EMPTY, Box, letters_width, lines, pieces, wrap
from lasalle.transcript.notation import Notation, related
from lasalle.transcript.text import escape
from symbolic.statement.expressions import Expr
from symbolic.statement.relations import Comparison, Condition

NUMBER_WIDTH = 3.5
_WIDEST_LEFT = 6.5
_KEPT_ON_A_PAGE = 4  # lines of one row
_INLINE_WIDTH = 16.0


class Typesetter:
    """`width` is that of the text, in em. `prefix` keeps the labels apart from those of other documents."""

    def __init__(self, blocks: Sequence[Block], width: float, prefix: str, headings: Sequence[str]) -> None:
        self.blocks = blocks
        self.notation = Notation(trees_in(blocks))
        self.width = width
        self.prefix = prefix
        self.headings = headings

    def text(self) -> str:
        return "".join(map(self._block, self.blocks)).strip()

    def _block(self, block: Block) -> str:
        match block:
            case Heading(text, level):
                return f"\n\n\\{self.headings[level]}{{{escape(text)}}}"
            case Paragraph(parts, continues):
                return ("\n" if continues else "\n\n") + "".join(map(self._piece, parts))
            case Display():
                return "\n" + self._display(block)

    def _piece(self, piece: Piece) -> str:
        match piece:
            case str():
                return f"\\({self.notation.volterra.tex}\\)".join(map(escape, re.split(r"\bg\b", piece)))
            case Quoted(text):
                return escape(text)
            case Lead(text):
                return f"\\textbf{{{escape(text)}}} "
            case Label(key):
                return f"\\eqref{{{self.prefix}{key}}}"
        box = self._box(piece)
        return "\\(" + r"\allowbreak ".join(pieces(box, _INLINE_WIDTH)) + "\\)"

    def _box(self, statement: Condition | Expr) -> Box:
        return (
            self.notation.box(statement)
            if isinstance(statement, Expr)
            else self.notation.condition(statement)
        )

    def _display(self, display: Display) -> str:
        tags = [row.label.tag or "" for row in display.rows if row.label]
        width = self.width - max((max(NUMBER_WIDTH, letters_width(tag) + 2) for tag in tags), default=0)
        endings = [*[","] * (len(display.rows) - 1), display.ending]
        laid_out = lay_out([row.statement for row in display.rows], endings, self.notation, width)
        unnumbered = r" \notag" if tags else ""
        rows = []
        for row, own in zip(display.rows, laid_out, strict=True):
            joint = " \\\\*\n  " if len(own) <= _KEPT_ON_A_PAGE else " \\\\\n  "
            rows.append(
                (unnumbered + joint).join(own) + (self._number(row.label) if row.label else unnumbered)
            )
        content = " \\\\\n  ".join(rows)
        if sum(map(len, laid_out)) == 1:
            environment, content = "equation", re.sub(r"(?<!\\)&", "", content)
        else:
            environment = "align"
        environment += "" if tags else "*"
        return f"\\begin{{{environment}}}\n  {content}\n\\end{{{environment}}}"

    def _number(self, label: Label) -> str:
        tag = f" \\tag{{{escape(label.tag)}}}" if label.tag else ""
        return f"{tag} \\label{{{self.prefix}{label.key}}}"


def lay_out(
    statements: Sequence[Condition | Expr], endings: Sequence[str], notation: Notation, width: float
) -> list[list[str]]:
    """The lines of each statement, with an & in each: at the relation if the left sides allow it."""
    chains = [_as_chain(statement, notation) for statement in statements]
    stops = [Box(ending, 0.3) for ending in endings]
    whole = [chain for chain in chains if chain is not None]
    if len(whole) == len(chains):
        left = max(chain[0].width for chain in whole)
        short = all(left + sum(box.width for box in chain[1:]) + 0.3 <= width for chain in whole)
        if short or left <= _WIDEST_LEFT:
            return [_aligned(chain, stop, width - left) for chain, stop in zip(whole, stops, strict=True)]
    boxes = [notation.box(s) if isinstance(s, Expr) else notation.condition(s) for s in statements]
    closed = [wrap(EMPTY, box, stop) for box, stop in zip(boxes, stops, strict=True)]
    return [[f"&{line}" for line in lines(box, width)] for box in closed]


def _as_chain(statement: Condition | Expr, notation: Notation) -> list[Box] | None:
    """The first member, then each further one with its relation."""
    if isinstance(statement, Expr) or statement.variables:
        return None
    boxes, last = [], None
    for relation in statement.relations:
        if not isinstance(relation, Comparison) or last not in (None, relation.left):
            return None
        boxes += [notation.box(relation.left)] if last is None else []
        boxes.append(related(relation.operator, notation.box(last := relation.right)))
    return boxes


def _aligned(chain: list[Box], stop: Box, width: float) -> list[str]:
    left, *members = (*chain[:-1], wrap(EMPTY, chain[-1], stop))
    if sum(member.width for member in members) <= width:
        broken = ["".join(member.tex for member in members).lstrip()]
    else:
        if len(members) > 1 and members[-1].width < 3:  # a closing ">= 0" gets no line of its own
            members[-2:] = [wrap(EMPTY, members[-2], members[-1])]
        broken = [line for member in members for line in lines(member, width)]
    return [f"{left.tex} &{broken[0]}", *(f"&{line}" for line in broken[1:])]

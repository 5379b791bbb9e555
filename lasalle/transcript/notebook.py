"""A result as one formula, in the part of LaTeX that MathJax and KaTeX both read."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from lasalle.results import Report, Result
from lasalle.transcript import findings
from lasalle.transcript.blocks import (
    Block,
    Display,
    Lead,
    Paragraph,
    Piece,
    Quoted,
    Row,
    equal,
    say,
    show,
    trees_in,
    uses_volterra,
)
from lasalle.transcript.boxes import EMPTY, Box, chain, lines, wrap
from lasalle.transcript.notation import Notation
from lasalle.transcript.statement import volterra_definition
from lasalle.transcript.text import math_text
from lasalle.wording import justify
from symbolic.statement.expressions import Expr, Named, Rate
from symbolic.statement.relations import Condition, Property

WIDTH = 48.0  # em
MOST_LINES = 40  # of one result; a browser is slow to set more


def display(results: Result | Report) -> str:
    rows: list[str] = []
    for result in [results] if isinstance(results, Result) else results:
        own = _lines(list(_blocks(result)))
        rest = [math_text(f"... and {len(own) - MOST_LINES} more lines; lasalle.latex gives them all")]
        rows += [*([""] if rows else []), *own[:MOST_LINES], *(rest if len(own) > MOST_LINES else [])]
    body = " \\\\\n".join(f"& {row}" for row in rows or [math_text("no theorems")])
    return f"$$\\begin{{aligned}}\n{body}\n\\end{{aligned}}$$"


def _blocks(result: Result) -> Iterator[Block]:
    surprise = "" if result.passed else f" (expected {result.expected})"
    yield say(Lead(result.verdict), Quoted(f": {result.name}{surprise}"))
    mathematics = list(_functional(result))
    yield from mathematics
    if uses_volterra(trees_in(mathematics)):
        yield volterra_definition("x")
    for index, own in enumerate(result.claims):
        statement = findings.property_words(own.claim) if isinstance(own.claim, Property) else [own.claim]
        yield say(Quoted(f"{findings.claim_name(index, result)} is {own.verdict}: "), *statement)
    if result.counterexample:
        yield from findings.counterexample_blocks(result.counterexample, result)
    elif result.verdict == "undecided":
        yield say(Quoted(findings.sentence(result.reason or "")))
        yield from (say("Open: ", term) for goal in result.open_goals for term in goal.terms)
    else:
        yield from findings.conclusion_blocks(result)


def _functional(result: Result) -> Iterator[Block]:
    if result.functional_tree is None:
        return
    name = Named(result.functional_name, (), result.functional_tree)
    yield show(Row(equal(name, result.functional_tree)))
    if result.derivative_tree is not None:
        yield show(Row(equal(Rate(name), result.derivative_tree)))
    if result.certificate and result.certificate.decrease:
        phrase = justify(result.certificate.decrease, result.theorem)
        cited = (Quoted(p.label) if isinstance(p, Condition) and p.label else p for p in phrase)
        yield say("No term is positive (", *cited, ").")


def _lines(blocks: Sequence[Block]) -> list[str]:
    notation = Notation(trees_in(blocks))
    rows = []
    for block in blocks:
        if isinstance(block, Display):
            rows += [line for row in block.rows for line in lines(_formula(row.statement, notation), WIDTH)]
        elif isinstance(block, Paragraph):
            boxes: list[Box] = []
            for box in (box for piece in block.pieces for box in _boxes(piece, notation)):
                is_stop = re.match(r"\\text\{[,.;)]", box.tex)  # which must not begin a line
                boxes += [wrap(EMPTY, boxes.pop(), box) if is_stop and boxes else box]
            rows += lines(chain(boxes), WIDTH)
    return rows


def _formula(statement: Condition | Expr, notation: Notation) -> Box:
    return notation.box(statement) if isinstance(statement, Expr) else notation.condition(statement)


def _boxes(piece: Piece, notation: Notation) -> Iterator[Box]:
    match piece:
        case str():
            for run in re.split(r"\b(g)\b", piece):
                yield from [notation.volterra] if run == "g" else _words(run)
        case Quoted(text):
            yield from _words(text)
        case Lead(text):
            yield Box(
                math_text(text + " " * text.endswith(".")).replace(r"\text", r"\textbf"), 0.6 * len(text)
            )
        case Expr() | Condition():
            yield _formula(piece, notation)


def _words(text: str) -> Iterator[Box]:
    for run in textwrap.wrap(text, 30, drop_whitespace=False, break_on_hyphens=False):
        yield Box(math_text(run), 0.48 * len(run))

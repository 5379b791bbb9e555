"""A transcript as data. The mathematics stays in trees until it is typeset, so that tests can check it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from symbolic.statement.expressions import Apply, Expr
from symbolic.statement.relations import Comparison, Condition, sides
from symbolic.statement.trees import walk

Operator = Literal["=", "<", "<=", ">", ">="]


@dataclass(frozen=True)
class Label:
    """Numbers a row; in a paragraph it cites that row. A `tag` such as H3 takes the number's place."""

    key: str
    tag: str | None = None


@dataclass(frozen=True)
class Quoted:
    """The user's own words."""

    text: str


@dataclass(frozen=True)
class Lead:
    """The words that open a paragraph, such as "Proof."."""

    text: str


# A `str` is the program's prose, in which a lone "g" is x - 1 - ln x.
Piece = str | Quoted | Lead | Label | Expr | Condition


@dataclass(frozen=True)
class Row:
    """`derived` says that the transcript asserts the row, under the theorem's hypotheses and `supposing`.
    Any other row is given: an equation of the model, a definition, a hypothesis or an open claim."""

    statement: Condition | Expr
    label: Label | None = None
    derived: bool = False
    supposing: tuple[Condition, ...] = ()


@dataclass(frozen=True)
class Display:
    rows: tuple[Row, ...]
    ending: str = "."


@dataclass(frozen=True)
class Paragraph:
    pieces: tuple[Piece, ...]
    continues: bool = False  # it goes on from the display before it


@dataclass(frozen=True)
class Heading:
    text: str
    level: int


Block = Heading | Paragraph | Display


def say(*pieces: Piece) -> Paragraph:
    return Paragraph(pieces)


def go_on(*pieces: Piece) -> Paragraph:
    return Paragraph(pieces, continues=True)


def show(*rows: Row, ending: str = ".") -> Display:
    return Display(rows, ending)


def relate(left: Expr, operator: Operator, right: Expr) -> Condition:
    return Condition(None, (), (Comparison(left, operator, right),))


def equal(*members: Expr, then: tuple[Operator, Expr] | None = None) -> Condition:
    """a = b = c, and perhaps one further relation."""
    relations = [Comparison(left, "=", right) for left, right in pairwise(members)]
    return Condition(None, (), (*relations, *([Comparison(members[-1], *then)] if then else [])))


def series(items: Sequence[Piece]) -> list[Piece]:
    """a, b and c."""
    joints = [*[", "] * (len(items) - 2), " and "]
    return [*items[:1], *(piece for pair in zip(joints, items[1:], strict=False) for piece in pair)]


def uses_volterra(trees: Iterable[Expr]) -> bool:
    return any(isinstance(node, Apply) and node.function == "g" for node in walk(*trees))


def trees_in(blocks: Iterable[Block]) -> Iterator[Expr]:
    for block in blocks:
        if isinstance(block, Heading):
            continue
        for item in block.pieces if isinstance(block, Paragraph) else (row.statement for row in block.rows):
            if isinstance(item, Condition):
                yield from (side for relation in item.relations for side in sides(relation))
            elif isinstance(item, Expr):
                yield item

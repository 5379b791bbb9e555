"""Fitting sums and lists into the lines of a terminal."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from symbolic.language.printing import format_condition, format_expression
from symbolic.search.combining import product_of
from symbolic.statement.expressions import ONE, Expr, Named, Negation, Product, Quotient, Sum, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Claim
from symbolic.statement.trees import children, rebuild

T = TypeVar("T")
WIDTH = 96
_MOST_ITEMS = 16
_LONGEST_EXPRESSION = 400
_NOTE_COLUMN = 64


def indented(lines: Iterable[str], margin: str = "  ") -> list[str]:
    return [margin + line for line in lines]


def filled(head: str, pieces: Iterable[str], margin: str = "  ") -> list[str]:
    """The pieces after `head`, with lines broken only between pieces."""
    lines = [head]
    for piece in pieces:
        if len(lines[-1]) + len(piece) < WIDTH or lines == [head]:
            lines[-1] += f" {piece}"
        else:
            lines.append(margin + piece)
    return lines


def paragraph(head: str, text: str) -> list[str]:
    return filled(head, text.split())


def listed(head: str, items: Sequence[str]) -> list[str]:
    return filled(head, [*(f"{item}," for item in items[:-1]), *items[-1:]])


def _annotated(text: str, note: str, column: int) -> list[str]:
    """A long note goes below its term, one ground a line."""
    if len(note) > _NOTE_COLUMN and "; " in note:
        return [text, *(f"    # {ground}" for ground in note.split("; "))]
    return [f"{text:{column}}   # {note}" if note else text]


def _abridged(node: Expr) -> Expr:
    """Each long sum as its first two terms and its last. Only for display: the gap has no value."""
    if isinstance(node, Named):
        return node
    if isinstance(node, Sum) and len(node.terms) > _MOST_ITEMS:
        node = Sum((*node.terms[:2], Symbol("..."), node.terms[-1]))
    return rebuild(node, _abridged)


def _symbols(node: Expr) -> int:
    return sum(map(_symbols, children(node))) or int(node is not ONE)


def _cancelled(node: Expr) -> Expr:
    """a*b*(1/a) as b. Dividing by the mass of a kernel leaves such products."""
    if isinstance(node, Named):
        return node
    node = rebuild(node, _cancelled)
    if isinstance(node, Product) and any(
        isinstance(f, Quotient) and f.numerator is ONE for f in node.factors
    ):
        return min(node, product_of(list(node.factors)), key=_symbols)
    return node


@dataclass(frozen=True)
class Layout:
    theorem: Theorem  # its names decide how a built-in function is spelled
    full: bool = False  # nothing is abridged

    def cut(self, text: str) -> str:
        return text if self.full or len(text) <= _LONGEST_EXPRESSION else f"{text[:_LONGEST_EXPRESSION]} ..."

    def expression(self, node: Expr) -> str:
        return self.cut(format_expression(_cancelled(node if self.full else _abridged(node)), self.theorem))

    def condition(self, condition: Claim) -> str:
        return self.cut(format_condition(condition, self.theorem))

    def some(self, items: Sequence[T], show: Callable[[T], str]) -> list[str]:
        """Each item, or the first few and the last two of a long list."""
        if self.full or len(items) <= _MOST_ITEMS:
            return [show(item) for item in items]
        first, last = items[: _MOST_ITEMS // 2], items[-2:]
        gap = f"... ({len(items) - len(first) - len(last)} more; --full shows them)"
        return [*map(show, first), gap, *map(show, last)]

    def signed(self, term: Expr, *, negative: bool = False) -> str:
        """A term as it stands in a sum, with its sign in front."""
        if isinstance(term, Negation):
            return self.signed(term.operand, negative=not negative)
        text = self.expression(term)
        bracketed = text.startswith("-") or (negative and isinstance(term, Sum))
        return f"{'-' if negative else '+'} {f'({text})' if bracketed else text}"

    def equation(self, left: str, right: Expr) -> list[str]:
        first, *rest = self.some(right.terms if isinstance(right, Sum) else (right,), self.signed)
        opening = first[2:] if first[0] == "+" else f"-{first[2:]}"
        return filled(f"{left} =", [opening, *rest], " " * (len(left) + 1))

    def annotated_sum(self, left: str, terms: Sequence[T], show: Callable[[T], tuple[str, str]]) -> list[str]:
        """One term a line, each with its note as a comment, so that the lines can be pasted into a claim."""
        if not terms:
            return [f"{left} = 0"]
        rows = [row.partition("\n") for row in self.some(terms, lambda term: "\n".join(show(term)))]
        column = max((len(text) for text, _, note in rows if note and len(text) <= _NOTE_COLUMN), default=0)
        first, *rest = (line for text, _, note in rows for line in _annotated(text, note, column))
        return [f"{left} = {first}", *indented(rest, " " * (len(left) + 3))]

"""Lines gathered into statements: comments, keywords, labels and continuation."""

import re
from dataclasses import dataclass, field

from symbolic.language.limits import MAX_BRACKETS
from symbolic.language.notation import plain_tokens
from symbolic.language.pieces import closer_of
from symbolic.language.source import Source
from symbolic.language.tokens import Token, tokenize, too_deep

FREE_TEXT = ("title", "source", "theorem", "expect")
KEYWORDS = (
    *FREE_TEXT,
    *("parameters", "function", "kernel", "let", "assume", "infected", "at", "unknown", "lyapunov", "claim"),
)
_SYNONYMS = {"parameter": "parameters", "functions": "function", "kernels": "kernel", "unknowns": "unknown"}

# A word is no keyword where it starts the equation of a state with that name.
_FIRST_WORD = re.compile(r"\s*+([A-Za-z]++)(?![\w'’′]|\s*+\(\s*+(?:t\s*+|t\s*+,\s*+0\s*+)\)\s*+=)(?:\s*+:)?")
_LABEL = re.compile(r"\s*+(?!for\s*all\b|∀|\\forall)([^:=<>]{1,80}+)(?<!\\):(?!=)", re.IGNORECASE)
_OPERATORS = ("SIGN", "OPERATOR", "POWER", "RELATION")


@dataclass
class Statement:
    keyword: str  # "equation" if it has none
    line: int
    column: int
    text: str = ""  # of a free-text statement, or the label of a relation
    tokens: list[Token] = field(default_factory=list)


def statements_of(source: Source) -> list[Statement]:
    gatherer = _Gatherer(source)
    for number, line in enumerate(source.lines, 1):
        if code := line.partition("#")[0].rstrip():
            gatherer.take(number, code)
    gatherer.finish()
    return gatherer.statements


def expression_tokens(source: Source) -> list[Token]:
    """The whole input as one expression."""
    gatherer = _Gatherer(source)
    gatherer.statements.append(Statement("equation", 1, 1))
    for number, line in enumerate(source.lines, 1):
        gatherer.extend(tokenize(source, number, 0, len(line)))
    gatherer.finish()
    return gatherer.statements[0].tokens


class _Gatherer:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.statements: list[Statement] = []
        self.open: list[Token] = []
        self.intervals: dict[int, Token] = {}  # the ∈ before each open interval, by its level of brackets

    def take(self, number: int, code: str) -> None:
        keyword, start = _keyword(code)
        # Mid-statement, a keyword is a name unless a name follows it too.
        if self._unfinished() and not (keyword and re.match(r"\s+[\w\\]", code[start:])):
            self.extend(tokenize(self.source, number, 0, len(code)))
            return
        statement = Statement(keyword or "equation", number, len(code) - len(code.lstrip()) + 1)
        if keyword in ("assume", "claim") and (label := _LABEL.match(code, start)):
            statement.text, start = " ".join(label[1].split()), label.end()
        tokens = []
        if keyword in FREE_TEXT:
            statement.text = " ".join(code[start:].split())
        else:
            tokens = tokenize(self.source, number, start, len(code))
        if not keyword and not tokens:
            return
        if keyword or tokens[0].type not in _OPERATORS:
            self.finish()
            self.statements.append(statement)
        elif not self.statements or self.statements[-1].keyword in FREE_TEXT:
            raise self.source.error(
                statement,
                "this line starts with an operator, but there is no formula before it to continue",
                "start a comment with #",
            )
        self.extend(tokens)

    def _unfinished(self) -> bool:
        if not self.statements or not self.statements[-1].tokens:
            return bool(self.statements) and self.statements[-1].keyword in ("assume", "claim")
        last = self.statements[-1]
        if last.tokens[-1].type == "COMMA" and last.keyword == "equation":
            return bool(self.open)  # otherwise the comma is a manuscript's punctuation
        return bool(self.open) or last.tokens[-1].type in (*_OPERATORS, "COMMA", "COLON")

    def extend(self, tokens: list[Token]) -> None:
        kept = self.statements[-1].tokens
        for token in tokens:
            if token.type == "OPEN":
                if kept and kept[-1].text == "∈" and token.text in "([":
                    self.intervals[len(self.open)] = kept[-1]
                self.open.append(token)
                if len(self.open) > MAX_BRACKETS:
                    raise too_deep(token, self.source)
            elif token.type == "CLOSE":
                if not self.open:
                    raise self.source.error(token, f"this `{token.text}` closes nothing", "remove it")
                wanted = closer_of(opening := self.open.pop())
                if (sign := self.intervals.pop(len(self.open), None)) and token.text in ")]":
                    sign.text, token.text = f"∈ {opening.text}…{token.text}", wanted  # so brackets balance
                if token.text != wanted:
                    raise self.source.error(token, f"expected `{wanted}` here, not `{token.text}`")
            kept.append(token)

    def finish(self) -> None:
        if self.open:
            bracket = self.open[-1]
            remedy = f"add the missing `{closer_of(bracket)}`"
            raise self.source.error(bracket, f"this `{bracket.text}` is never closed", remedy)
        if self.statements:
            self.statements[-1].tokens = plain_tokens(self.statements[-1].tokens, self.source)


def _keyword(code: str) -> tuple[str, int]:
    """The line's keyword, if it has one, and where the rest starts."""
    if match := _FIRST_WORD.match(code):
        word = match[1].lower()
        if (word := _SYNONYMS.get(word, word)) in KEYWORDS:
            return word, match.end()
    return "", 0

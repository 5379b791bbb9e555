"""Tokens nested by their brackets, for rewriting one notation as another."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from symbolic.language.limits import MAX_BRACKETS
from symbolic.language.source import Source
from symbolic.language.tokens import Token, too_deep

_CLOSERS = {"(": ")", "[": "]", "{": "}", "\\{": "\\}"}


@dataclass(slots=True)
class Bracket:
    opening: Token
    inside: list[Piece]
    depth: int


Piece = Token | Bracket


def closer_of(opening: Token) -> str:
    return _CLOSERS[opening.text]


def enclose(opening: Token, inside: list[Piece], source: Source) -> Bracket:
    depth = 1 + max((piece.depth for piece in inside), default=0)
    if depth > MAX_BRACKETS:
        raise too_deep(opening, source)
    return Bracket(opening, inside, depth)


def braced(place: Token, inside: list[Piece], source: Source) -> Bracket:
    """One factor. Unlike round brackets, braces are not the argument of the name before them."""
    return enclose(place.made("OPEN", "{"), inside, source)


def call(name: str, place: Token, arguments: list[Piece], source: Source) -> Bracket:
    inside = [piece for argument in arguments for piece in (place.made("COMMA", ","), argument)][1:]
    return braced(place, [place.made("NAME", name), enclose(place.made("OPEN", "("), inside, source)], source)


def flatten(pieces: Iterable[Piece], tokens: list[Token]) -> list[Token]:
    for piece in pieces:
        if isinstance(piece, Token):
            tokens.append(piece)
        else:
            tokens.append(piece.opening)
            flatten(piece.inside, tokens)
            tokens.append(piece.opening.made("CLOSE", closer_of(piece.opening)))
    return tokens


def kind(piece: Piece | None) -> str:
    """A token's type, or a bracket's opening mark."""
    return "" if piece is None else piece.type if isinstance(piece, Token) else piece.opening.text


def text(piece: Piece | None) -> str:
    return piece.text if isinstance(piece, Token) else ""


def head(piece: Piece) -> Token:
    return piece if isinstance(piece, Token) else piece.opening


def top(stack: list[Piece], below: int = 0) -> Piece | None:
    return stack[-1 - below] if len(stack) > below else None

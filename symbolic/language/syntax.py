"""Formulas as written, before any name is looked up. `depth` counts the levels below a node."""

from __future__ import annotations

from dataclasses import dataclass

from symbolic.language.tokens import Token


@dataclass(slots=True)
class Terms:
    first: Syntax
    rest: list[tuple[Token, Syntax]]  # each with its sign
    depth: int


@dataclass(slots=True)
class Factors:
    first: Syntax
    rest: list[tuple[Token | None, Syntax]]  # each with its * or /, or None where a space joins them
    depth: int


@dataclass(slots=True)
class Signed:
    sign: Token
    operand: Syntax
    depth: int = 0


@dataclass(slots=True)
class Raised:
    base: Syntax
    operator: Token
    exponent: Syntax
    depth: int = 0


@dataclass(slots=True)
class Group:
    bracket: Token
    items: list[Syntax]
    depth: int = 0


@dataclass(slots=True)
class Applied:
    """f(x), or a product such as gamma (N - S): only the declarations can tell."""

    head: Syntax
    group: Group
    depth: int = 0


@dataclass(slots=True)
class Primed:
    operand: Syntax
    prime: Token
    depth: int = 0


Syntax = Token | Terms | Factors | Signed | Raised | Group | Applied | Primed


@dataclass(slots=True)
class Chain:
    """Expressions with a relation sign between each two, or one alone."""

    sides: list[Syntax]
    operators: list[Token]


def first_token(node: Syntax) -> Token:
    while not isinstance(node, Token):
        node = node.bracket if isinstance(node, Group) else parts_of(node)[0]
    return node


def parts_of(node: Syntax) -> list[Syntax]:
    match node:
        case Terms() | Factors():
            return [node.first, *(part for _, part in node.rest)]
        case Signed():
            return [node.sign, node.operand]
        case Raised():
            return [node.base, node.exponent]
        case Group():
            return node.items
        case Applied():
            return [node.head, node.group]
        case Primed():
            return [node.operand]
    return []


def name_of(node: Syntax) -> str | None:
    return node.text if isinstance(node, Token) and node.type == "NAME" else None


def call_of(node: Syntax) -> tuple[str | None, list[Syntax]]:
    """The name and arguments of name(arguments). The name is None for anything else."""
    return (name_of(node.head), node.group.items) if isinstance(node, Applied) else (None, [])


def ungrouped(node: Syntax) -> Syntax:
    while isinstance(node, Group) and len(node.items) == 1:
        node = node.items[0]
    return node

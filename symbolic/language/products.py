"""Telling calls from products, and refusing the products that can be read in two ways."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symbolic.language.scope import ELEMENTARY, Abbreviation, Compartment
from symbolic.language.syntax import (
    Applied,
    Factors,
    Group,
    Primed,
    Raised,
    Signed,
    Syntax,
    Terms,
    call_of,
    first_token,
    name_of,
    parts_of,
)
from symbolic.language.tokens import Token
from symbolic.statement.model import Function

if TYPE_CHECKING:
    from symbolic.language.resolver import Resolver

Factor = tuple[bool, Syntax]  # whether it divides, and the factor


def factors_of(node: Syntax, names: Resolver) -> list[Factor]:
    """The factors of a term. Every `Applied` among them is a true call."""
    written = [(None, node.first), *node.rest] if isinstance(node, Factors) else [(None, node)]
    joined: list[tuple[Token | None, Syntax]] = []
    for operator, factor in written:
        if isinstance(factor, Token):
            joined.append((operator, factor))
        else:
            first, *others = _parted(factor, names)
            joined += [(operator, first), *((None, other) for other in others)]
    _bracket_last_argument(joined, names)
    for (before, left), (operator, right) in zip(joined, joined[1:], strict=False):
        if operator is None:
            _check_joined(before, right, names)
        elif operator.text in ("*", "∗") and not operator.spaced:
            _check_star(left, operator, right, names)
    return [(operator is not None and operator.text == "/", factor) for operator, factor in joined]


def _parted(node: Syntax, names: Resolver) -> list[Syntax]:
    """x^n (1 - x)^2 arrives as x^(n(1 - x)^2), and leaves as x^n and (1 - x)^2."""
    match node:
        case Applied(head, group):
            *front, last = _parted(head, names)
            return [*front, Applied(last, group)] if _is_call(last, group, names) else [*front, last, group]
        case Raised(base, operator, exponent):
            *front, last = _parted(base, names)
            first, *back = _parted(exponent, names)
            return [*front, Raised(last, operator, first), *back]
        case Signed(sign, operand):
            first, *back = _parted(operand, names)
            return [Signed(sign, first), *back]
        case Primed(operand, prime):
            *front, last = _parted(operand, names)
            return [*front, Primed(last, prime)]
    return [node]


def _is_call(head: Syntax, group: Group, names: Resolver) -> bool:
    if len(group.items) > 1:
        return True
    if isinstance(head, Primed):
        is_named = isinstance(head.operand, Primed) or name_of(head.operand) is not None
        return is_named and _is_call(head.operand, group, names)
    if (name := name_of(head)) is None:
        function, items = call_of(head)
        return function == "partial" and len(items) == 2
    if not names.is_known(name) and name != "t":
        return group.bracket.text != "{" or name in ELEMENTARY
    if group.bracket.text == "{":
        return False
    if _needs_arguments(first_token(head), names):
        return True
    argument = group.items[0]
    if names.varies(name, first_token(head)) and is_moment(argument, names):
        return True
    # beta(a) and beta(I/N) were surely meant as functions, and S(0) as an initial value. Taking them
    # as calls gives the error that says so.
    if isinstance(argument, Token) and is_moment(argument, names):
        return True
    return not group.bracket.spaced and (name == "g" or not isinstance(argument, Terms))


def _needs_arguments(token: Token, names: Resolver) -> bool:
    entry, starred = (None, False) if names.bound_symbol(token.text) else names.entry(token.text)
    if isinstance(entry, Abbreviation):
        variables = names.formals_of(entry, token, starred)
        return bool(variables) and not (variables == ("t",) and names.varies(token.text, token))
    return isinstance(entry, Function) or (isinstance(entry, Compartment) and entry.has_age)


def is_moment(node: Syntax, names: Resolver) -> bool:
    """Whether a sum has a term that may be a time: t, a multiple of t, or a bound variable."""
    if isinstance(node, Token):
        return node.text == "t" or names.bound_symbol(node.text) is not None
    if isinstance(node, Terms) and isinstance(node.first, Token) and node.first.type == "NUMBER":
        return any(name_of(term) == "t" for _, term in node.rest)  # S (1 - x) is a product
    if isinstance(node, Factors):
        return any(name_of(part) == "t" for part in parts_of(node))
    return isinstance(node, Terms | Signed | Group) and any(is_moment(part, names) for part in parts_of(node))


def _bracket_last_argument(joined: list[tuple[Token | None, Syntax]], names: Resolver) -> None:
    """`ln S` needs no brackets at the end of a term, where nothing else could belong to it."""
    if len(joined) < 2 or joined[-1][0] is not None or isinstance(joined[-1][1], Raised):
        return
    operator, function = joined[-2]
    name = name_of(function)
    if name in ELEMENTARY and name != "g" and not names.bound_symbol(name):
        argument = joined[-1][1]
        joined[-2:] = [(operator, Applied(function, Group(first_token(argument), [argument])))]


def _check_joined(before: Token | None, right: Syntax, names: Resolver) -> None:
    token = first_token(right)
    if before is not None and before.text == "/":
        raise names.source.error(
            token,
            "a factor joined by a space after a division is ambiguous: a/b c may be a/(b*c) or (a/b)*c",
            "write a/(b*c) or a*c/b",
        )
    if token.type == "NUMBER":
        raise names.source.error(
            token,
            f"the number {token.text[:20]} is ambiguous: no operator joins it to the factor before",
            "write * or ^ before it, or remove the space",
        )


def _check_star(left: Syntax, star: Token, right: Syntax, names: Resolver) -> None:
    """`S* I` and `S*-S` are what a paper's S* looks like in plain text, and `S∗I` in a copy from a PDF."""
    copied = star.text == "∗"
    if isinstance(right, Token) and not right.spaced and not copied:
        return
    while isinstance(left, Signed):
        left = left.operand
    following = first_token(right)
    gap = following.spaced and following.line == star.line
    name = name_of(left)
    if name and (copied or gap or following.type == "SIGN") and names.varies(name, star):
        raise names.source.error(
            star,
            f"`{name}*` is ambiguous here: the star may mean a product or the equilibrium value",
            f"write {name}_star or {name}^* for the equilibrium value, {name}*x or {name} * x for a product",
        )

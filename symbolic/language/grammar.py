"""The grammar of formulas: tokens to syntax, by Lark's LALR parser."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from lark import Lark, UnexpectedToken
from lark.lexer import Lexer

from symbolic.language.limits import OutOfBounds, allow_depth
from symbolic.language.source import Place, Source, excerpt
from symbolic.language.syntax import (
    Applied,
    Chain,
    Factors,
    Group,
    Primed,
    Raised,
    Signed,
    Syntax,
    Terms,
    first_token,
)
from symbolic.language.tokens import Token
from symbolic.statement.errors import InputError

# Alternatives are written out in place: a rule for each would double the parser's steps.
_ATOM = "(NAME | NUMBER | compound)"
_FACTOR = "(NAME | NUMBER | compound | power)"
_OPERAND = "(NAME | NUMBER | compound | power | signed_operand)"
# A bracket after an atom is shifted, so it is read as `apply`; the resolver parts what is a product.
_GRAMMAR = f"""
start: chain -> begin | start COMMA chain -> append
chain: sum -> side | chain RELATION sum -> relate
?sum: term | signed_term | sum SIGN (term | signed_term) -> add
signed_term: SIGN (term | signed_term) -> sign
?term: {_FACTOR} | term OPERATOR {_OPERAND} -> multiply | term {_FACTOR} -> join
signed_operand: SIGN {_OPERAND} -> sign
power: {_ATOM} POWER {_OPERAND}
?compound: group | {_ATOM} group -> apply | {_ATOM} PRIME -> prime
group: OPEN items CLOSE
items: sum -> begin | items COMMA sum -> append
%declare NAME NUMBER SIGN OPERATOR POWER RELATION PRIME OPEN CLOSE COMMA
"""


class _Builder:
    """One method for each rule. Sums and products grow in place, so they stay flat."""

    def begin(self, parts: list[Any]) -> list[Any]:
        return [parts[0]]

    def append(self, parts: list[Any]) -> Any:
        parts[0].append(parts[2])
        return parts[0]

    def side(self, parts: list[Any]) -> Chain:
        return Chain([parts[0]], [])

    def relate(self, parts: list[Any]) -> Any:
        chain, operator, side = parts
        chain.operators.append(operator)
        chain.sides.append(side)
        return chain

    def add(self, parts: list[Any]) -> Syntax:
        left, sign, right = parts
        terms = left if isinstance(left, Terms) else Terms(left, [], left.depth + 1)
        terms.rest.append((sign, right))
        terms.depth = max(terms.depth, right.depth + 1)
        return terms

    def multiply(self, parts: list[Any]) -> Syntax:
        left, operator, right = parts
        factors = left if isinstance(left, Factors) else Factors(left, [], left.depth + 1)
        factors.rest.append((operator, right))
        if right.depth >= factors.depth:
            factors.depth = right.depth + 1
        return factors

    def join(self, parts: list[Any]) -> Syntax:
        return self.multiply([parts[0], None, parts[1]])

    def sign(self, parts: list[Any]) -> Syntax:
        return Signed(parts[0], parts[1], _above(parts[1]))

    def power(self, parts: list[Any]) -> Syntax:
        return Raised(parts[0], parts[1], parts[2], _above(parts[0], parts[2]))

    def apply(self, parts: list[Any]) -> Syntax:
        return Applied(parts[0], parts[1], _above(*parts))

    def prime(self, parts: list[Any]) -> Syntax:
        return Primed(parts[0], parts[1], _above(parts[0]))

    def group(self, parts: list[Any]) -> Syntax:
        return Group(parts[0], parts[1], _above(*parts[1]))


def _above(*nodes: Syntax) -> int:
    depth = max(node.depth for node in nodes) + 1
    allow_depth(depth)
    return depth


class _NoLexer(Lexer):
    """Tokens come from `tokens`, which knows Unicode and LaTeX."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, *state: Any) -> Iterator[Any]:
        return iter(())


@cache
def _parser() -> Any:
    return Lark(_GRAMMAR, parser="lalr", lexer=_NoLexer, transformer=_Builder())


def parse_chains(tokens: list[Token], source: Source, place: Place) -> list[Chain]:
    """Chains with commas between them. `place` is blamed if there are no tokens."""
    if not tokens:
        raise source.error(place, "a formula is missing here")
    feed = _parser().parse_interactive("").parser_state.feed_token
    position = 0
    try:
        for position in range(len(tokens)):
            feed(tokens[position])
        position += 1
        chains: list[Chain] = feed(tokens[-1].made("$END", ""), True)
    except UnexpectedToken:
        raise _unexpected(tokens, position, source) from None
    except OutOfBounds as error:
        raise source.error(tokens[0], *error.args) from None
    return chains


def parse_formula(tokens: list[Token], source: Source, place: Place) -> Syntax:
    """One expression, with no relation sign."""
    chain, *others = parse_chains(tokens, source, place)
    if chain.operators:
        sign = chain.operators[0]
        remedy = "write one statement on a line"
        if sign.line > tokens[0].line:
            remedy += "; a line that ends in an operator goes on to the next"
        raise source.error(sign, f"unexpected `{sign.text}` in an expression", remedy)
    if others:
        raise source.error(
            first_token(others[0].sides[0]),
            "a comma cannot join two expressions",
            "write one statement on a line, and decimals with a point, as in 0.5",
        )
    return chain.sides[0]


def _unexpected(tokens: list[Token], position: int, source: Source) -> InputError:
    if position >= 2 and tokens[position - 1].text in ("*", "∗") and tokens[position - 2].type == "NAME":
        name = tokens[position - 2].text
        return source.error(
            tokens[position - 1],
            f"the `*` in `{name}*` multiplies nothing",
            f"for an equilibrium value write {name}_star or {name}^*",
        )
    if position == len(tokens):
        last = tokens[-1]
        return source.error(last, f"the formula ends too early, after `{last.text}`", "complete it")
    token = tokens[position]
    remedy = "a name, a number or a bracket should come here"
    if token.type == "RELATION" and position and tokens[position - 1].type == "RELATION":
        remedy = "the relations are = < <= > >="
    elif position and tokens[position - 1].type in ("NAME", "NUMBER", "CLOSE", "PRIME"):
        remedy = "check the brackets" if token.type == "RELATION" else "remove it"
    return source.error(token, f"unexpected {excerpt(token.text)}", remedy)

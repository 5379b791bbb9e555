"""The left side of an equation: which state it declares, and of which kind."""

from dataclasses import dataclass
from typing import Literal

from symbolic.language.grammar import parse_formula
from symbolic.language.lines import KEYWORDS, Statement
from symbolic.language.source import Source, excerpt
from symbolic.language.suggestions import closest
from symbolic.language.syntax import (
    Applied,
    Primed,
    Syntax,
    Terms,
    call_of,
    first_token,
    name_of,
    parts_of,
    ungrouped,
)
from symbolic.language.tokens import Token
from symbolic.statement.errors import InputError

_TRANSPORT = "diff(s(t, a), t) + diff(s(t, a), a) = …"


@dataclass
class WrittenEquation:
    statement: Statement
    kind: Literal["ode", "renewal", "transport", "boundary"]
    state: Token
    right: list[Token]
    age: Token | None = None
    age_first: bool | None = None  # None where the state is written without arguments


def split_at_equals(statement: Statement) -> tuple[list[Token], list[Token]] | None:
    for index, token in enumerate(statement.tokens):
        if token.type == "RELATION":
            return (statement.tokens[:index], statement.tokens[index + 1 :]) if token.text == "=" else None
    return None


def read_left_side(statement: Statement, source: Source) -> WrittenEquation:
    sides = split_at_equals(statement)
    if sides is None:
        raise _not_a_statement(statement, source)
    left, right = ungrouped(parse_formula(sides[0], source, statement)), sides[1]
    if (slope := _slope(left)) and name_of(slope[1]) == "t" and (state := _state_now(slope[0])):
        return WrittenEquation(statement, "ode", state, right)
    name, items = call_of(left)
    written = [item.text if isinstance(item, Token) else "" for item in items]
    if name and written == ["t"]:
        return WrittenEquation(statement, "renewal", first_token(left), right)
    if name and sorted(written) == ["0", "t"]:
        return WrittenEquation(statement, "boundary", first_token(left), right, None, written[0] == "0")
    if isinstance(left, Terms) and len(left.rest) == 1 and left.rest[0][0].text == "+":
        first, second = _slope(left.first), _slope(left.rest[0][1])
        if first and second and (equation := _transport(statement, first, second, right)):
            return equation
    raise _unsupported(statement, left, source)


def misplaced_equation(statement: Statement, source: Source) -> InputError:
    """A line without a keyword, inside a theorem."""
    sides = split_at_equals(statement)
    left = ungrouped(parse_formula(sides[0], source, statement)) if sides else None
    name, items = call_of(left) if left else (None, [])
    if left and (word := name or name_of(left)) and all(map(name_of, items)) and name != "diff":
        remedy = (
            f"write `lyapunov {word} = …` for the functional, `let {word} = …` for an abbreviation, "
            "or start it with `claim` or `assume`; a state's equation goes above the first theorem"
        )
        return source.error(statement, f"`{word}` is given a value without a keyword", remedy)
    read_left_side(statement, source)  # a misspelt keyword has a better message
    remedy = "move it above the first theorem, or start it with `claim` to have it checked"
    return source.error(statement, "an equation belongs to the model", remedy)


def _slope(node: Syntax) -> tuple[Syntax, Syntax] | None:
    """What a derivative differentiates, and in which variable."""
    node = ungrouped(node)
    if isinstance(node, Primed):
        return ungrouped(node.operand), node.prime.made("NAME", "t")
    if isinstance(node, Applied) and isinstance(node.head, Primed):
        return Applied(node.head.operand, node.group), node.head.prime.made("NAME", "t")
    name, items = call_of(node)
    return (ungrouped(items[0]), items[1]) if name == "diff" and len(items) == 2 else None


def _state_now(node: Syntax) -> Token | None:
    name, items = call_of(node)
    return first_token(node) if name_of(node) or (name and list(map(name_of, items)) == ["t"]) else None


def _transport(
    statement: Statement, first: tuple[Syntax, Syntax], second: tuple[Syntax, Syntax], right: list[Token]
) -> WrittenEquation | None:
    (state, time), (again, age) = (first, second) if name_of(first[1]) == "t" else (second, first)
    name, arguments = _signature(state)
    if name is None or (name, arguments) != _signature(again) or name_of(time) != "t":
        return None
    if name_of(age) in (None, "t") or arguments not in ([], ["t", name_of(age)], [name_of(age), "t"]):
        return None
    age_first = arguments[0] != "t" if arguments else None
    return WrittenEquation(statement, "transport", first_token(state), right, first_token(age), age_first)


def _signature(node: Syntax) -> tuple[str | None, list[str | None]]:
    name, items = call_of(node)
    return name or name_of(node), [name_of(item) for item in items]


def _slopes_in(root: Syntax) -> list[tuple[Syntax, Syntax]]:
    found, stack = [], [root]
    while stack:
        if slope := _slope(node := stack.pop()):
            found.append(slope)
        else:
            stack.extend(parts_of(node))
    return found


def _unsupported(statement: Statement, left: Syntax, source: Source) -> InputError:
    slopes = _slopes_in(left)
    name, items = call_of(left)
    if any(_slopes_in(operand) for operand, _ in slopes) or (name == "diff" and len(items) > 2):
        cause, remedy = "second derivatives and diffusion are not supported", "add a state for the first"
    elif any(name_of(variable) != "t" for _, variable in slopes):
        cause = "this partial differential equation is not supported: only ageing at speed 1 is"
        remedy = f"write {_TRANSPORT}, with every other term on the right"
    elif slopes and call_of(slopes[0][0])[1][1:]:
        cause, remedy = "diffusion, and any structure but age, is not supported", f"write {_TRANSPORT}"
    elif slopes and first_token(left).text.lower() not in KEYWORDS and not _misspelt_keyword(statement):
        cause = "the left side must be the derivative of one state, at the time t"
        remedy = "write S' = …, with every other term and factor on the right"
    elif name and any(isinstance(item, Token) and item.type == "NUMBER" for item in items):
        cause = "initial values are not part of a model, and a boundary value is given at age 0"
        remedy = "remove the line, or write s(t, 0) = …"
    elif word := name or name_of(left):
        cause = f"`{word}` is given a value, but not by an equation of a state"
        remedy = f"write `let {word} = …` for an abbreviation, {word}' = … or {word}(t) = … for a state"
    else:
        return _not_a_statement(statement, source)
    return source.error(statement, cause, remedy)


def _misspelt_keyword(statement: Statement) -> str | None:
    return closest(statement.tokens[0].text, KEYWORDS, 0.75) if statement.tokens else None


def _not_a_statement(statement: Statement, source: Source) -> InputError:
    word = statement.tokens[0].text if statement.tokens else ""
    if guess := _misspelt_keyword(statement):
        return source.error(statement, f"unknown keyword {excerpt(word)}", f"did you mean {guess}?")
    if any(token.type == "RELATION" for token in statement.tokens):
        return source.error(
            statement, "this relation has no keyword", "start it with `assume`, `claim` or `let`"
        )
    remedy = "start it with a keyword such as `parameters` or `theorem`, or with # for a comment"
    return source.error(statement, "this line is neither a statement nor an equation", remedy)

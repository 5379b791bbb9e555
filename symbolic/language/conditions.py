"""`assume` and `claim` lines."""

from itertools import product
from typing import Literal, cast

from symbolic.language.grammar import parse_chains
from symbolic.language.intervals import without_infinity, without_intervals
from symbolic.language.lines import Statement
from symbolic.language.quantifiers import split_quantifier
from symbolic.language.resolver import Resolver
from symbolic.language.syntax import Chain, Syntax, call_of, first_token, name_of, ungrouped
from symbolic.statement.expressions import Expr
from symbolic.statement.relations import Between, Claim, Comparison, Condition, Property, Relation, SameSign

_Operator = Literal["=", "<", "<=", ">", ">="]
_WORDS: dict[str, Literal["exists", "locally stable", "unstable"]] = {
    "exists": "exists",
    "locally stable": "locally stable",
    "locally asymptotically stable": "locally stable",
    "unstable": "unstable",
}
_GLOBAL_WORDS = ("globally", "global", "gas", "stable", "asymptotically")
_EXTREMES = {"<": ("max", "min"), ">": ("min", "max")}
_MOST_PAIRS = 10_000


def read_condition(statement: Statement, names: Resolver) -> Condition:
    variables, tokens = split_quantifier(statement.tokens, names)
    if not names.is_known("and"):
        tokens = [token.made("COMMA", ",") if token.text == "and" else token for token in tokens]
    with names.binding(variables) as bound:
        written = without_intervals(parse_chains(tokens, names.source, statement), names.source)
        chains = (without_infinity(chain, statement.keyword, names.source) for chain in written)
        relations = tuple(relation for chain in chains for relation in _relations(chain, names))
    return Condition(statement.text or None, bound, relations, names.source.locate(statement))


def _relations(chain: Chain, names: Resolver) -> list[Relation]:
    calls = [call_of(side) for side in chain.sides]
    start = first_token(chain.sides[0])
    if not chain.operators:
        name, items = calls[0]
        if name == "between" and len(items) == 3:
            return [Between(*map(names.expression, items))]
        remedy = "write a relation of its own for each part, with = < <= > >=, or between(x, a, b)"
        raise names.source.error(start, "this is an expression, not a relation", remedy)
    signs = all(
        name in ("sgn", "sign") and len(items) == 1 and not names.is_known(name) for name, items in calls
    )
    if signs and all(operator.text == "=" for operator in chain.operators):
        values = [names.expression(items[0]) for _, items in calls]
        return [SameSign(left, right) for left, right in zip(values, values[1:], strict=False)]
    relations: list[Relation] = []
    for left, operator, right in zip(chain.sides, chain.operators, chain.sides[1:], strict=False):
        on_left, on_right = _EXTREMES.get(operator.text[0], (None, None))
        lefts, rights = _members(left, on_left, names), _members(right, on_right, names)
        if len(lefts) * len(rights) > _MOST_PAIRS:
            cause = f"this stands for more inequalities than the limit of {_MOST_PAIRS:,}"
            raise names.source.error(operator, cause, "put a parameter between the two sides")
        relations += (Comparison(a, cast(_Operator, operator.text), b) for a, b in product(lefts, rights))
    return relations


def _members(side: Syntax, extreme: str | None, names: Resolver) -> list[Expr]:
    """A maximum is below a bound, and a minimum above it, exactly when each of its members is."""
    name, items = call_of(ungrouped(side))
    if name is None or name != extreme or names.is_known(name):
        return [names.expression(side)]
    return [member for item in items for member in _members(item, extreme, names)]


def read_claim(statement: Statement, names: Resolver) -> Claim:
    tokens, source = statement.tokens, names.source
    label, location = statement.text or None, source.locate(statement)
    words = " ".join(token.text.lower() for token in tokens[:4])
    if words in _WORDS:
        return Property(label, _WORDS[words], location=location)
    first = words.partition(" ")[0]
    if first in _GLOBAL_WORDS and all(token.type != "RELATION" for token in tokens):
        remedy = "write `lyapunov V = auto` for global stability, or `claim locally stable`"
        raise source.error(tokens[0], "global stability is shown by a functional, not by a claim", remedy)
    if first not in ("characteristic", "invariant", "limsup") or names.is_known(tokens[0].text):
        return read_condition(statement, names)
    if first == "characteristic":
        variable, right = _characteristic(statement, names)
        return Property(label, "characteristic", variable, (right,), location)
    chain, *others = parse_chains(tokens[1:], source, statement)
    signs = [operator.text for operator in chain.operators]
    if others or (signs != ["<="] and (signs != [">="] or first == "limsup")):
        raise source.error(
            statement, f"`{first}` takes one inequality", f"write `claim {first} left <= right`"
        )
    sides = tuple(map(names.expression, chain.sides if signs == ["<="] else reversed(chain.sides)))
    return Property(label, "limsup" if first == "limsup" else "invariant", None, sides, location)


def _characteristic(statement: Statement, names: Resolver) -> tuple[str, Expr]:
    chain, *others = parse_chains(statement.tokens, names.source, statement)
    items = call_of(chain.sides[0])[1]
    if others or [sign.text for sign in chain.operators] != ["="] or len(items) != 1 or not name_of(items[0]):
        remedy = "write `claim characteristic(z) = …`"
        raise names.source.error(statement, "`characteristic` takes a variable and a formula", remedy)
    with names.binding([first_token(items[0])]) as (variable,):
        return variable, names.expression(chain.sides[1])

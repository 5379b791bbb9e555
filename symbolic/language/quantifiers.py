"""`forall`, before its relations or after them."""

import re

from symbolic.language.declarations import variables_in, without_positivity
from symbolic.language.resolver import Resolver
from symbolic.language.scope import Compartment
from symbolic.language.tokens import Token, closing

_MARKS = {"forall": "∀", "for": "f", "all": "a", ">": ">", "0": "0", ",": ",", ":": ":"}
# These match the shape of a line, in which each token is one character and any other name is n.
_FORALL = re.compile("∀|fa")
_POSITIVE = "n(?:,n)*+>0"
_BEFORE_COMMA = re.compile(f"(?:{_POSITIVE},)+")
_AT_END = re.compile(f"(?:{_POSITIVE},)*+{_POSITIVE}")
_REMEDY = "write forall x, y: …, with a colon, at the start"


def split_quantifier(tokens: list[Token], names: Resolver) -> tuple[list[Token], list[Token]]:
    """The variables that are quantified, and the tokens of the relations."""
    shape = "".join(_MARKS.get(token.text.lower(), "n" if token.type == "NAME" else "?") for token in tokens)
    word = _FORALL.search(shape)
    if word is None or (":" not in shape and names.is_known(tokens[word.start()].text)):
        return [], tokens
    place, before, after = tokens[word.start()], tokens[: word.start()], tokens[word.end() :]
    shape = shape[word.end() :]
    if not before and ":" in shape:
        colon = shape.index(":")
        return _variables(after[:colon], place, names), after[colon + 1 :]
    match = _AT_END.fullmatch(shape) if before else _BEFORE_COMMA.match(shape)
    if match is None:
        _refuse_other_ranges(after if before else after[:3], names)
        raise names.source.error(place, "`forall` needs a colon after its variables, or `> 0`", _REMEDY)
    variables = _variables(after[: match.end()], place, names)
    relations = before[: -1 if before[-1].type == "COMMA" else None] if before else after[match.end() :]
    # In `∀ x > 0, mu > 0`, a parameter may be one more variable or the subject of a relation.
    later = (token for token in after[shape.index(">") : match.end()] if token.type == "NAME")
    unclear = any(not isinstance(names.entry(token.text)[0], Compartment | None) for token in later)
    # In `∀ x > 0, x < 1, …` a relation may limit x; in `a < 1, m(a) > 0 ∀ a > 0` there may be two a.
    hides = any(names.is_known(variable.text) for variable in variables)
    if unclear or (_is_list(relations, ("and", ",")) and hides if before else _is_list(relations, (",",))):
        raise names.source.error(place, "it is ambiguous how far this `forall` reaches", _REMEDY)
    return variables, relations


def _variables(tokens: list[Token], place: Token, names: Resolver) -> list[Token]:
    _refuse_other_ranges(tokens, names)
    return variables_in(without_positivity(tokens), names.source, place)


def _refuse_other_ranges(tokens: list[Token], names: Resolver) -> None:
    for token in without_positivity(tokens):
        if token.type == "RELATION":
            cause = "`forall` ranges over all the positive reals, and takes no other range"
            remedy = "write forall x > 0: …, and give the case x = 0 a line of its own"
            raise names.source.error(token, cause, remedy)


def _is_list(tokens: list[Token], separators: tuple[str, ...]) -> bool:
    """Whether one of the separators stands outside all brackets."""
    index = 0
    while index < len(tokens) and tokens[index].text not in separators:
        index = 1 + (closing(tokens, index) if tokens[index].type == "OPEN" else index)
    return index < len(tokens)

"""A manuscript's notation, rewritten as the plain tokens that the grammar reads."""

from symbolic.language.latex import with_operators
from symbolic.language.leibniz import with_derivatives
from symbolic.language.names import with_names
from symbolic.language.pieces import Bracket, Piece, enclose, flatten, kind
from symbolic.language.source import Source
from symbolic.language.tokens import Token


def plain_tokens(tokens: list[Token], source: Source) -> list[Token]:
    """The brackets of `tokens` are known to balance."""
    if tokens and tokens[-1].type in ("STOP", "COMMA"):  # the punctuation of a displayed equation
        tokens = tokens[:-1]
    types, texts = {token.type for token in tokens}, {token.text for token in tokens}
    if types.isdisjoint(("COMMAND", "STAR", "SUBSCRIPT")) and "dt" not in texts and not {"d", "t"} <= texts:
        return tokens
    levels: list[list[Piece]] = [[]]
    for token in tokens:
        if token.type == "OPEN":
            levels.append([token])
        elif token.type == "CLOSE":
            opening, *inside = levels.pop()
            assert isinstance(opening, Token)
            levels[-1].append(_bracket(opening, _rewritten(inside, source), source))
        else:
            levels[-1].append(token)
    plain = flatten(_rewritten(levels[0], source), [])
    for token in plain:
        if token.type == "COMMAND":  # a ∂ that was left for an outer level, in vain
            remedy = "write a derivative of a function as partial(f, 2)(S, I)"
            raise source.error(token, "this partial derivative is not supported", remedy)
    return plain


def _rewritten(pieces: list[Piece], source: Source) -> list[Piece]:
    return with_derivatives(with_operators(with_names(pieces, source), source), source)


def _bracket(opening: Token, inside: list[Piece], source: Source) -> Bracket:
    if opening.text == "{" and len(inside) == 1 and isinstance(inside[0], Bracket) and kind(inside[0]) == "(":
        return inside[0]  # f{\left(x\right)}
    return enclose(opening, inside, source)

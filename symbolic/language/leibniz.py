r"""Leibniz's notation: dS/dt, d/dt (…), ∂s/∂a, \partial_t s, and each of them as a \frac."""

from symbolic.language.pieces import Bracket, Piece, braced, call, head, kind, text, top
from symbolic.language.source import Source
from symbolic.language.tokens import Token

_PARTIAL = "\\partial"
_CANNOT_FOLLOW = ("NAME", "NUMBER", "OPERATOR", "POWER", "(", "[", "{", "\\{")


def with_derivatives(pieces: list[Piece], source: Source) -> list[Piece]:
    ahead = pieces[::-1]
    done: list[Piece] = []
    while ahead:
        piece = ahead.pop()
        if variables := _operator(piece, ahead):
            done += _applied(variables, head(piece), ahead, source)
        elif text(piece) != "/" or not _take_quotient(done, ahead, source):
            done.append(piece)
    return done


def _take_quotient(done: list[Piece], ahead: list[Piece], source: Source) -> bool:
    """At a `/`: rewrite dS/dt if that is what stands around it."""
    below = _contents(top(ahead)) or ahead[:-3:-1]
    length, variable = _variable(below)
    if variable is None:
        return False
    if isinstance(top(ahead), Bracket):
        extra, length = below[length:], 1
    else:
        extra = ahead[-length - 1 : -length] if kind(top(ahead, length)) == "POWER" else []
    if extra and kind(extra[0]) == "POWER":
        raise source.error(variable, "second derivatives and diffusion are not supported")
    for count in (3, 2, 1):
        above = done[-count:]
        if not extra and len(above) == count and (operand := _operand(_whole(above))):
            del ahead[-length:]
            done[-count:] = [_derivative(operand, variable, source)]
            return True
    return False


def _contents(piece: Piece | None) -> list[Piece]:
    return piece.inside if isinstance(piece, Bracket) else []


def _whole(pieces: list[Piece]) -> list[Piece]:
    return _contents(pieces[0]) or pieces if len(pieces) == 1 else pieces


def _variable(pieces: list[Piece]) -> tuple[int, Token | None]:
    """The length and the variable of a leading dt, d t or ∂a."""
    words = [text(piece) for piece in pieces[:2]]
    if words[:1] == ["dt"]:
        return 1, head(pieces[0]).made("NAME", "t")
    if words == ["d", "t"] or (words[:1] == [_PARTIAL] and len(words) == 2 and kind(pieces[1]) == "NAME"):
        return 2, head(pieces[1])
    return 0, None


def _operand(pieces: list[Piece]) -> list[Piece]:
    """What dS, dS(t), d S, d(…) or ∂s(t, a) is the differential of. Empty if it is none of these."""
    word = text(pieces[0])
    if word in ("d", _PARTIAL):
        rest = pieces[1:]
    elif kind(pieces[0]) == "NAME" and word.startswith("d") and word[1].isalpha():
        rest = [head(pieces[0]).made("NAME", word[1:]), *pieces[1:]]
    else:
        return []
    return rest if [kind(piece) for piece in rest] in (["NAME"], ["NAME", "("], ["("], ["["]) else []


def _operator(piece: Piece, ahead: list[Piece]) -> list[Token]:
    """The variables of an operator that waits for its operand: d/dt, \\partial_t or (∂/∂t + ∂/∂a)."""
    if kind(top(ahead)) in ("", "SIGN"):
        return []
    if isinstance(piece, Bracket):
        return _bare_operators(piece.inside)
    if piece.text == _PARTIAL and kind(top(ahead)) == "SUBSCRIPT":
        length = 2
    elif piece.text in ("d", _PARTIAL) and text(top(ahead)) == "/":
        length = 1 + _variable(ahead[-2:-4:-1])[0]
    else:
        return []
    variables = _bare_operators([piece, *ahead[: -length - 1 : -1]])
    if not variables or kind(top(ahead, length)) in ("", "SIGN"):
        return []  # it is part of a sum of operators
    del ahead[-length:]
    return variables


def _bare_operators(pieces: list[Piece]) -> list[Token]:
    if not pieces or len(pieces) > 9:
        return []
    words = [text(piece) for piece in pieces]
    if "+" in words:
        middle = words.index("+")
        left, right = _bare_operators(pieces[:middle]), _bare_operators(pieces[middle + 1 :])
        return left + right if left and right else []
    if len(pieces) == 1:
        return _bare_operators(_contents(pieces[0]))
    if words[:2] == [_PARTIAL, "_"] and len(pieces) == 3:
        index = _whole(pieces[2:])
        return [head(index[0])] if list(map(kind, index)) == ["NAME"] else []
    if words[1] == "/" and [text(piece) for piece in _whole(pieces[:1])] in (["d"], [_PARTIAL]):
        below = _whole(pieces[2:])
        length, variable = _variable(below)
        return [variable] if variable and length == len(below) else []
    return []


def _applied(variables: list[Token], place: Token, ahead: list[Piece], source: Source) -> list[Piece]:
    operand = [ahead.pop()] if kind(top(ahead)) in ("NAME", "(", "[", "{", "\\{") else []
    if operand and kind(operand[0]) == "NAME" and kind(top(ahead)) == "(":
        operand.append(ahead.pop())
    if not operand or kind(top(ahead)) in _CANNOT_FOLLOW:
        cause = "it is ambiguous how far this derivative reaches"
        raise source.error(place, cause, "put brackets around all that it differentiates, or write (…)'")
    terms: list[Piece] = []
    for variable in variables:
        terms += [place.made("SIGN", "+"), _derivative(operand, variable, source)]
    return [braced(place, terms[1:], source)]


def _derivative(operand: list[Piece], variable: Token, source: Source) -> Bracket:
    place = head(operand[0])
    whole = braced(place, operand, source)
    if variable.text == "t":
        return braced(place, [whole, place.made("PRIME", "'")], source)
    return call("diff", place, [whole, variable], source)

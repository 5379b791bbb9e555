r"""LaTeX's operators: \frac, \sqrt and \int."""

from symbolic.language.leibniz import with_derivatives
from symbolic.language.names import take_argument
from symbolic.language.pieces import Bracket, Piece, braced, call, flatten, head, kind, text, top
from symbolic.language.source import Source, excerpt
from symbolic.language.suggestions import closest
from symbolic.language.tokens import GREEK, Token

_FRACTIONS = ("\\frac", "\\dfrac", "\\tfrac", "\\cfrac")
_INTEGRAL = "write \\int_0^h … d\\tau, or int(…, tau, 0, h)"


def with_operators(pieces: list[Piece], source: Source) -> list[Piece]:
    """Works from the right, so that an inner integral takes its differential first."""
    ahead: list[Piece] = []
    for piece in reversed(pieces):
        if isinstance(piece, Token) and piece.type == "COMMAND" and piece.text != "\\partial":
            ahead.extend(reversed(_operator(piece, ahead, source)))
        else:
            ahead.append(piece)
    return ahead[::-1]


def _operator(command: Token, ahead: list[Piece], source: Source) -> list[Piece]:
    if command.text in _FRACTIONS:
        above, below = take_argument(ahead, command, source), take_argument(ahead, command, source)
        quotient = with_derivatives([above, command.made("OPERATOR", "/"), below], source)
        return [braced(command, quotient, source)]
    if command.text == "\\sqrt":
        return [_root(command, ahead, source)]
    if command.text == "\\int":
        return [_integral(command, ahead, source)]
    remedy = "write the sum out" if command.text in ("\\sum", "\\prod") else "write the formula in plain text"
    if guess := closest(
        command.text[1:40], [*GREEK.values(), "frac", "sqrt", "int", "infty", "left", "right"]
    ):
        remedy = f"did you mean \\{guess}?"
    raise source.error(command, f"the LaTeX command {excerpt(command.text)} is not supported", remedy)


def _root(command: Token, ahead: list[Piece], source: Source) -> Bracket:
    if kind(top(ahead)) != "[":
        whole = kind(top(ahead)) in ("NAME", "NUMBER")
        return call(
            "sqrt", command, [ahead.pop() if whole else take_argument(ahead, command, source)], source
        )
    order = braced(command, [command.made("NUMBER", "1"), command.made("OPERATOR", "/"), ahead.pop()], source)
    return braced(command, [take_argument(ahead, command, source), command.made("POWER", "^"), order], source)


def _integral(command: Token, ahead: list[Piece], source: Source) -> Bracket:
    limits: dict[str, Piece] = {}
    while kind(top(ahead)) in ("SUBSCRIPT", "POWER") and len(ahead) > 1 and len(limits) < 2:
        mark = kind(ahead.pop())
        limits[mark] = ahead.pop()
    if len(limits) < 2:
        raise source.error(command, "an integral needs both of its limits", _INTEGRAL)
    body, variable = _integrand(ahead)
    if variable is None:
        body, variable = _take_from_numerator(body, ahead, source)
    if variable is None:
        raise source.error(command, "this integral has no differential to end it", _INTEGRAL)
    integrand = braced(command, body or [command.made("NUMBER", "1")], source)
    return call("int", command, [integrand, variable, limits["SUBSCRIPT"], limits["POWER"]], source)


def _integrand(ahead: list[Piece]) -> tuple[list[Piece], Token | None]:
    """Take all up to the first differential, and give that and the differential's variable."""
    body: list[Piece] = []
    mentioned: set[str] = set()
    while ahead and kind(top(ahead)) not in ("RELATION", "COMMA"):
        if variable := _differential(ahead, mentioned):
            return body[:-1] if text(top(body)) in ("*", "∗", "·") else body, variable
        body.append(ahead.pop())
        mentioned.update(token.text for token in flatten(body[-1:], []) if token.type == "NAME")
    return body, None


def _take_from_numerator(
    body: list[Piece], ahead: list[Piece], source: Source
) -> tuple[list[Piece], Token | None]:
    r"""The integrand ends with \frac{dx}{f(x)}. What follows that is put back."""
    for index, piece in enumerate(body):
        parts = piece.inside if isinstance(piece, Bracket) else []
        if len(parts) == 3 and text(parts[1]) == "/" and isinstance(above := parts[0], Bracket):
            rest = above.inside[::-1]
            numerator, variable = _integrand(rest)
            if variable and not rest:
                ahead.extend(body[:index:-1])
                place = above.opening
                parts = [braced(place, numerator or [place.made("NUMBER", "1")], source), *parts[1:]]
                return [*body[:index], braced(place, parts, source)], variable
    return body, None


def _differential(ahead: list[Piece], mentioned: set[str]) -> Token | None:
    """Take `du` or `d tau` from the front. As d is often a death rate, the variable must look like one,
    and either occur in the integrand or end the term."""
    word = text(top(ahead))
    if kind(top(ahead)) != "NAME" or not word.startswith("d"):
        return None
    length, name = (2, text(top(ahead, 1))) if word == "d" else (1, word[1:])
    stem = name.rstrip("0123456789").removesuffix("_")
    if not ((len(stem) == 1 and stem.isalpha()) or stem.removeprefix("var") in GREEK.values()):
        return None
    ends_term = kind(top(ahead, length)) in ("", "SIGN", "RELATION", "COMMA")
    if not (name in mentioned or ends_term) or (stem.isupper() and not (name in mentioned and ends_term)):
        return None
    variable = head(ahead[-length]).made("NAME", name)
    del ahead[-length:]
    return variable

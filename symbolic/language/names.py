r"""Decorated names: \beta_{1}, S^*, \bar{I}_2, \dot S and \mathcal{R}_0 each become one token."""

from symbolic.language.limits import MAX_NAME
from symbolic.language.pieces import Bracket, Piece, flatten, head, kind, text, top
from symbolic.language.scope import STAR
from symbolic.language.source import Source
from symbolic.language.tokens import GREEK, Token

_VARIANTS = ("varepsilon", "vartheta", "varkappa", "varpi", "varrho", "varsigma", "varphi")
_WORDS = {
    f"\\{word}": word
    for word in (*GREEK.values(), *_VARIANTS, "ln", "log", "exp", "sgn", "max", "min", "limsup")
}
_WORDS["\\ell"] = "l"
_FONTS = {
    f"\\{font}"
    for font in [
        "mathrm",
        "mathit",
        "mathbf",
        "mathcal",
        "mathscr",
        "mathfrak",
        "mathsf",
        "mathbb",
        "text",
        "textrm",
        "textit",
        "operatorname",
    ]
}
_ACCENTS = {
    "\\bar": STAR,
    "\\overline": STAR,
    "\\hat": "_hat",
    "\\widehat": "_hat",
    "\\tilde": "_tilde",
    "\\widetilde": "_tilde",
}
_DOTS = {"\\dot": 1, "\\ddot": 2}


def with_names(pieces: list[Piece], source: Source) -> list[Piece]:
    ahead = pieces[::-1]
    done: list[Piece] = []
    while ahead:
        piece = ahead.pop()
        if text(piece) == "\\Re" and kind(top(ahead)) == "SUBSCRIPT":  # without one, it may be a real part
            piece = head(piece).made("NAME", "R")
        if text(piece) in ("\\int", "\\partial"):
            done += [piece, *_scripts(ahead, source)]
        elif _starts_name(piece, top(ahead)):
            done += _name(piece, ahead, source)
        elif kind(piece) in ("STAR", "SUBSCRIPT"):
            what = "a star" if kind(piece) == "STAR" else "a subscript"
            raise source.error(head(piece), f"{what} must follow a name", "write S^*, s^*(a) or I_1")
        else:
            done.append(piece)
    return done


def take_argument(ahead: list[Piece], owner: Token, source: Source) -> Piece:
    """TeX's argument: a group, a command, or a single character."""
    piece = top(ahead)
    if piece is None or (isinstance(piece, Token) and piece.type not in ("NAME", "NUMBER", "COMMAND")):
        raise source.error(owner, f"`{owner.text}` lacks an argument", "put it in braces")
    ahead.pop()
    if isinstance(piece, Bracket):
        return piece
    if piece.text in _WORDS:
        return piece.made("NAME", _WORDS[piece.text])
    word, rest = piece.text, piece.text[1:]
    if piece.type == "COMMAND" or not rest or word in ("inf", *_WORDS.values()) or not rest.isalnum():
        return piece
    if rest.isdigit() != word.isdigit() or rest[0].isdigit() != rest.isdigit():
        return piece  # I1 and 1e3 are not TeX's
    ahead.append(Token(piece.type, rest, piece.line, piece.column + 1, False))
    return piece.made(piece.type, word[0])


def _scripts(ahead: list[Piece], source: Source) -> list[Piece]:
    """The limits of an operator, which are no part of the name that follows them."""
    scripts: list[Piece] = []
    while len(scripts) < 4 and kind(top(ahead)) in ("SUBSCRIPT", "POWER"):
        mark = head(ahead.pop())
        whole = kind(top(ahead)) == "NUMBER"
        scripts += [mark, ahead.pop() if whole else take_argument(ahead, mark, source)]
    return scripts


def _starts_name(piece: Piece, following: Piece | None) -> bool:
    if isinstance(piece, Bracket):
        return kind(piece) == "{" and kind(following) in ("STAR", "SUBSCRIPT")
    return piece.type == "NAME" or any(piece.text in table for table in (_WORDS, _FONTS, _ACCENTS, _DOTS))


def _name(piece: Piece, ahead: list[Piece], source: Source) -> list[Piece]:
    start = head(piece)
    accent, primes = "", 0
    while kind(piece) == "COMMAND" and (command := text(piece)) not in _WORDS:
        if not _starts_name(piece, None):
            break
        accent, primes = _ACCENTS.get(command, "") + accent, primes + _DOTS.get(command, 0)
        piece = take_argument(ahead, head(piece), source)
    if isinstance(piece, Bracket) and len(piece.inside) == 1:
        piece = piece.inside[0]
    if isinstance(piece, Bracket) and primes and not accent:
        return [piece, *[start.made("PRIME", "'")] * primes]
    if kind(piece) != "NAME" and text(piece) not in _WORDS:
        raise source.error(start, "only a single name can carry a font, an accent, a star or a subscript")
    name = _WORDS.get(text(piece), text(piece))
    if name.endswith(STAR):
        name, accent = name.removesuffix(STAR), accent + STAR
    while len(name + accent) <= MAX_NAME and kind(top(ahead)) in ("STAR", "SUBSCRIPT"):
        mark = head(ahead.pop())
        if mark.type == "STAR":
            accent += STAR
        else:
            name += _subscript(name, mark, ahead, source)
    if len(name + accent) > MAX_NAME:
        raise source.error(start, f"a name is longer than the limit of {MAX_NAME} characters")
    token = Token("NAME", name + accent, start.line, start.column, start.spaced)
    return [token, *[start.made("PRIME", "'")] * primes]


def _subscript(name: str, mark: Token, ahead: list[Piece], source: Source) -> str:
    argument = ahead.pop() if kind(top(ahead)) == "NUMBER" else take_argument(ahead, mark, source)
    tokens = flatten(argument.inside if isinstance(argument, Bracket) else [argument], [])
    index = "".join("_" if token.type == "COMMA" else token.text for token in tokens)
    if not all(part.isalnum() for part in index.split("_")):
        raise source.error(mark, "a subscript may hold only letters and digits", "indices are not computed")
    return index if index[0].isdigit() and not name[-1].isdigit() else f"_{index}"

"""One line of text as tokens, with each typographic spelling replaced by the plain one."""

import re
import unicodedata
from dataclasses import dataclass
from typing import ClassVar

from symbolic.language.limits import MAX_BRACKETS, MAX_NAME
from symbolic.language.source import Source, excerpt


@dataclass(slots=True)
class Token:
    type: str  # a terminal of the grammar, or a mark that `notation` and `latex` remove
    text: str
    line: int
    column: int
    spaced: bool = True  # whether a blank comes before it

    depth: ClassVar[int] = 0

    def made(self, type: str, text: str) -> "Token":
        """Another token at this place."""
        return Token(type, text, self.line, self.column)


GREEK = dict(
    zip(
        "αβγδεζηθικλμνξοπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        [
            "alpha",
            "beta",
            "gamma",
            "delta",
            "epsilon",
            "zeta",
            "eta",
            "theta",
            "iota",
            "kappa",
            "lambda",
            "mu",
            "nu",
            "xi",
            "omicron",
            "pi",
            "rho",
            "sigma",
            "tau",
            "upsilon",
            "phi",
            "chi",
            "psi",
            "omega",
            "Gamma",
            "Delta",
            "Theta",
            "Lambda",
            "Xi",
            "Pi",
            "Sigma",
            "Upsilon",
            "Phi",
            "Psi",
            "Omega",
        ],
        strict=True,
    )
)
_SPELLINGS = {
    ("SIGN", "+"): "+ ＋",
    ("SIGN", "-"): "- − – — ‐ ‑ ‒ － ﹣",
    ("OPERATOR", "*"): "* ＊",
    ("OPERATOR", "∗"): "∗",
    ("OPERATOR", "·"): "· × ⋅ ∙ • \u2062 \\cdot \\times",
    ("OPERATOR", "/"): "/ ÷ ∕ ⁄ ／ \\div",
    ("POWER", "^"): "^ ˆ ＾",
    ("POWER", "**"): "**",
    ("RELATION", "="): "= == := ≔ ＝ \\coloneqq",
    ("RELATION", "<"): "< ＜ \\lt",
    ("RELATION", ">"): "> ＞ \\gt",
    ("RELATION", "<="): "<= ≤ ⩽ ≦ \\le \\leq \\leqslant",
    ("RELATION", ">="): ">= ≥ ⩾ ≧ \\ge \\geq \\geqslant",
    ("RELATION", "∈"): "∈ ∊ \\in",
    ("PRIME", "'"): "' ’ ′ ‘ ´ ʹ ʼ ＇ \\prime",
    ("OPEN", "("): "( （",
    ("OPEN", "["): "[ \\lbrack",
    ("OPEN", "{"): "{",
    ("OPEN", "\\{"): "\\{ \\lbrace",
    ("CLOSE", ")"): ") ）",
    ("CLOSE", "]"): "] \\rbrack",
    ("CLOSE", "}"): "}",
    ("CLOSE", "\\}"): "\\} \\rbrace",
    ("COMMA", ","): ", ， ;",
    ("COLON", ":"): ": ：",
    ("SUBSCRIPT", "_"): "_",
    ("STOP", "."): ".",
    ("NAME", "inf"): "∞ \\infty",
    ("NAME", "forall"): "∀ \\forall",
    ("COMMAND", "\\partial"): "∂",
    ("COMMAND", "\\int"): "∫",
    ("COMMAND", "\\sqrt"): "√",
}
_MARKS = {spelling: mark for mark, spellings in _SPELLINGS.items() for spelling in spellings.split(" ")}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LETTER = rf"[^\W\d_{_SUPERSCRIPTS}¼-¾ʹʼˆ]"
_INITIAL = _LETTER.replace("]", "₀-₉]")
_STAR = r"(?:[*∗⋆]|\\ast(?![A-Za-z])|\\star(?![A-Za-z]))"
_TOKEN = re.compile(
    rf"""(\s*+)(?:
      (?P<NAME>{_INITIAL}(?:{_LETTER}|[0-9\u0304\u0305\u0307]|_(?=[^\W_]))*+)
    | (?P<COMMON_MARK>[-+/(),]|\*(?!\*))
    | (?P<NUMBER>(?:[0-9]+(?:\.[0-9]+|\.(?=[eE][-+]?[0-9]|\s*[-+*/^)]))?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    | (?P<STAR>\^\s*{_STAR}|\^\s*\{{\s*{_STAR}\s*\}}|_\*|_\{{\*\}}|[⋆★⁎﹡])
    | (?P<RAISED_STAR>\^\s*\{{\s*{_STAR})
    | (?P<PRIME>\^\s*\\prime|\^\s*\{{\s*\\prime\s*\}})
    | (?P<SUPERSCRIPT>[⁻⁺]?[{_SUPERSCRIPTS}]+)
    | (?P<LOWERED>[₀-₉]+)
    | (?P<UPRIGHT_D>\{{\s*\\(?:rm|mathrm)\s+d\s*\}})
    | (?P<FORALL>\\(?:text|textrm|mbox)\s*\{{\s*for\s+all\s*\}})
    | (?P<LARGE_TIMES>_\s*\{{\s*t\s*(?:\\to|\\rightarrow|→|->)\s*(?:\+\s*)?(?:\\infty|∞|inf)\s*\}})
    | (?P<EVALUATED>\|\s*_)
    | (?P<LAYOUT>\\(?:begin|end|label|tag)\s*\{{[^{{}}]{{0,80}}\}}|\\\\(?:\[[0-9.]+[a-z]{{2}}\])?
        |\\(?:left|right)\.|\\[,;:! ()\[\]]|\\$|[$&~]
        |\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|textstyle|limits|nonumber|notag|rm)(?![A-Za-z]))
    | (?P<MARK>\\[A-Za-z]+|\\[{{}}]|\*\*|[<>=:!]=|\S)
    )""",
    re.VERBOSE,
)
_LIMSUP = ("limsup", "\\limsup")
_REMEDIES = {
    "%": "a comment starts with #",
    "|": "absolute values are not supported; use a square, or `between`",
    "!=": "only = < <= > >= are supported",
    "≠": "only = < <= > >= are supported",
    "\ufffd": "remove the control character, or save the file as UTF-8",
    '"': "names and expressions need no quotes; second derivatives are not supported",
    "″": "second derivatives are not supported; add a state for the first derivative",
    "∑": "write the sum out",
    "?": "if this was a Greek letter, the file's encoding lost it; spell it out, or save as UTF-8",
}


def tokenize(source: Source, line: int, start: int, end: int) -> list[Token]:
    """The tokens between two offsets in a line, which is counted from 1."""
    tokens: list[Token] = []
    text = source.lines[line - 1]
    level = 0
    for match in _TOKEN.finditer(text, start, len(text[:end].rstrip())):
        kind = match.lastgroup or ""
        spelling = match[kind]
        offset = match.end(1)
        token = Token(kind, spelling, line, offset + 1, offset > match.start() or not tokens)
        if kind == "NAME":
            if len(spelling) > MAX_NAME:
                raise source.error(token, f"a name is longer than the limit of {MAX_NAME} characters")
            if not spelling.isascii():
                tokens.extend(_accented_name(token))
                continue
        elif spelling in _MARKS:
            token.type, token.text = _MARKS[spelling]
            level += (token.type == "OPEN") - (token.type == "CLOSE")
            if level > MAX_BRACKETS:  # at once, not after megabytes of them
                raise too_deep(token, source)
        elif kind == "LAYOUT" or (kind == "LARGE_TIMES" and tokens and tokens[-1].text in _LIMSUP):
            continue
        elif kind != "NUMBER":
            tokens.extend(_rare_mark(token, source))
            continue
        tokens.append(token)
    return tokens


def _accented_name(token: Token) -> list[Token]:
    """β₁ is beta1, and a dot or a bar over the first letter is LaTeX's."""
    letters = unicodedata.normalize("NFKD", token.text)
    accent = {"\u0307": "\\dot", "\u0304": "\\bar", "\u0305": "\\bar"}.get(letters[1:2])
    letters = unicodedata.normalize("NFC", letters[0] + letters[2:] if accent else letters)
    name = "".join(GREEK.get(letter, letter) for letter in letters.replace("ς", "σ"))
    if not name.isidentifier():
        name = token.text
    token.text = name
    return [token.made("COMMAND", accent), token] if accent else [token]


def _rare_mark(token: Token, source: Source) -> list[Token]:
    match token.type:
        case "STAR" | "PRIME":
            return [token]
        case "RAISED_STAR":  # S^{*2}
            return [token.made("STAR", "^*"), token.made("POWER", "^"), token.made("OPEN", "{")]
        case "SUPERSCRIPT":
            digits = token.made("NUMBER", unicodedata.normalize("NFKC", token.text.lstrip("⁻⁺")))
            sign = [token.made("SIGN", "-")] if token.text[0] == "⁻" else []
            return [token.made("POWER", "^"), *sign, digits]
        case "LOWERED":  # ∫₀
            digits = token.made("NUMBER", unicodedata.normalize("NFKC", token.text))
            return [token.made("SUBSCRIPT", "_"), digits]
        case "UPRIGHT_D" | "FORALL":
            return [token.made("NAME", "d" if token.type == "UPRIGHT_D" else "forall")]
        case "LARGE_TIMES":
            remedy = "write `claim limsup S <= N`, or `lyapunov V = auto` for convergence"
            raise source.error(token, "the only limit in time that is supported is limsup", remedy)
        case "EVALUATED":
            remedy = "leave it out, as V' is always along the model; for a point write partial(f, 2)(S, 0)"
            raise source.error(token, "a bar that says where a derivative is taken is not supported", remedy)
    if token.text.startswith("\\") and len(token.text) > 1:
        token.type = "COMMAND"
        return [token]
    if token.text in "¼½¾" and not source.lines[token.line - 1][: token.column - 1].rstrip()[-1:].isdigit():
        top, bottom = unicodedata.normalize("NFKC", token.text).split("⁄")
        return [token.made("COMMAND", "\\frac"), token.made("NUMBER", top), token.made("NUMBER", bottom)]
    raise source.error(token, f"unexpected character {excerpt(token.text)}", _REMEDIES.get(token.text, ""))


def too_deep(token: Token, source: Source) -> Exception:
    cause = f"brackets are nested deeper than the limit of {MAX_BRACKETS}"
    return source.error(token, cause, "name the inner parts with `let`")


def closing(tokens: list[Token], opening: int) -> int:
    """The index of the bracket that closes the one at `opening`. Brackets are known to balance."""
    level = 0
    for index in range(opening, len(tokens)):
        level += (tokens[index].type == "OPEN") - (tokens[index].type == "CLOSE")
        if level == 0:
            return index
    return len(tokens) - 1

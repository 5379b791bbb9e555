"""Free text, such as a title or a label, set so that it stays text. The output is plain ASCII."""

import re
import unicodedata

_LOWER = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho"
_LOWER += " varsigma sigma tau upsilon phi chi psi omega"
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = frozenset(f"{_LOWER} {_UPPER} varepsilon varphi vartheta varrho ell".split()) - {"omicron"}


def _pairs(table: str) -> dict[str, str]:
    entries = table.split()
    return dict(zip(entries[::2], entries[1::2], strict=True))


# Set in mathematics mode, where LaTeX, MathJax and KaTeX agree and no further font is needed.
_SYMBOLS = {
    **{chr(ord("α") + index): f"\\{name}" for index, name in enumerate(_LOWER.split()) if name in GREEK},
    **dict(zip("ΓΔΘΛΞΠΣΥΦΨΩ", (f"\\{name}" for name in _UPPER.split()), strict=True)),
    **{char: f"\\{char}" for char in "$%&#_{}"},
    **{char: f"{{}}_{digit}" for digit, char in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{char: f"{{}}^{digit}" for digit, char in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **_pairs(r"\ \backslash  ^ \hat{~}  ~ {\sim}  < {<}  > {>}  | |  − {-}  ′ '  × {\times}  · {\cdot}"),
    **_pairs(r"≤ {\le}  ≥ {\ge}  ≠ {\ne}  ≈ {\approx}  ± {\pm}  → {\to}  ∈ {\in}  ° {}^\circ  ∞ \infty"),
    **_pairs(r"∂ \partial  ∫ \smallint  µ \mu  ϕ \phi  ϵ \epsilon  § \mathsection"),
}
_LETTERS = {
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **_pairs(r"ß \ss{}  ø \o{}  Ø \O{}  ł \l{}  Ł \L{}  æ \ae{}  Æ \AE{}  œ \oe{}  ı \i{}"),
    **_pairs("– --  — ---  ‘ `  ’ '  “ ``  ” ''  \" ''  ` {`}"),
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_LONG_WORD = 24


def escape(text: str) -> str:
    """For LaTeX's text mode. A character that the standard fonts lack is shown by its code."""
    words = re.split(r"\s+", unicodedata.normalize("NFC", text))
    return " ".join(
        (r"\allowbreak{}" if len(word) > _LONG_WORD else "").join(map(_set, word)) for word in words
    )


def _set(char: str) -> str:
    if char in _SYMBOLS:
        return f"\\({_SYMBOLS[char]}\\)"
    if char in _LETTERS or " " <= char <= "~":
        return _LETTERS.get(char, char)
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    plain = unicodedata.normalize("NFKC", char)
    return "".join(map(_set, plain)) if plain != char else f"{{[}}U+{ord(char):04X}{{]}}"


def math_text(text: str) -> str:
    """For a formula in a notebook. MathJax reads no escapes inside \\text, so they stand outside it."""
    printable = "".join(char if char.isprintable() else " " for char in text)
    runs = re.split(r"([$%&#_{}\\^~<>|])", printable)
    return "".join(f"{{{_SYMBOLS[run]}}}" if run in _SYMBOLS else f"\\text{{{run}}}" for run in runs if run)

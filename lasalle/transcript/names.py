"""Names as the field writes them: mu1 is \\mu_1, Sh is S_h, R0 is \\mathcal{R}_0."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from lasalle.transcript.boxes import Box, chain, letters_width, plain, scripts
from lasalle.transcript.text import GREEK, escape

_ALIASES = {"eps": "varepsilon", "lam": "lambda"}
_LETTER = "|".join(sorted({*GREEK, *_ALIASES}, key=len, reverse=True))
_ACCENTED = re.compile(r"(.+?)_(bar|hat|tilde)|(.+?)(bar|hat|tilde)")
_SUBSCRIPTED = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"([A-Za-z]+)_(\w+)",
        rf"({_LETTER})([A-Z0-9]\w*|[a-z]\d*)",
        r"([A-Za-z])(\d\w*)",
        r"([A-Z])([a-z]\d*|max|min)",
        r"([a-z])([A-Z][A-Z0-9]*|max|min)",
        r"([A-Za-z]+)(\d+)",
    )
]
_LONGEST_WORD = 24


def name_box(name: str, *, is_state: bool = False) -> Box:
    if name.endswith("_star") and name != "_star":
        return scripts(name_box(name.removesuffix("_star"), is_state=True), above=Box("*", 0.5))
    accented = _ACCENTED.fullmatch(name)
    if accented and _is_letter(stem := accented[1] or accented[3]):
        letter = _word(stem)
        return replace(letter, tex=f"\\{accented[2] or accented[4]}{{{letter.tex}}}")
    match = next(filter(None, (pattern.fullmatch(name) for pattern in _SUBSCRIPTED)), None)
    if match is None or _is_letter(name) or len(name) > _LONGEST_WORD:
        return _word(name)
    stem, index = match.groups()
    if len(index) > 4 and index.isalpha() and not _is_letter(stem):
        return _word(name)  # two words, as in death_rate
    reproduction = stem == "R" and index.startswith("0") and not is_state
    return scripts(Box(r"\mathcal{R}", 0.86) if reproduction else _word(stem), below=_index(index))


def name_boxes(names: Iterable[str], states: Iterable[str] = ()) -> dict[str, Box]:
    """Names that would look alike, such as mu1 and mu_1, are spelled out instead."""
    compartments = set(states)
    boxes = {name: name_box(name, is_state=name in compartments) for name in names}
    uses = Counter(box.tex for box in boxes.values())
    return {name: box if uses[box.tex] == 1 else _spelled(name) for name, box in boxes.items()}


def _is_letter(word: str) -> bool:
    return word in GREEK or word in _ALIASES or (len(word) == 1 and word.isascii() and word.isalpha())


def _word(word: str) -> Box:
    if not _is_letter(word):
        return _spelled(word)
    if len(word) == 1:
        return plain(word)
    return Box(f"\\{_ALIASES.get(word, word)}", 0.84 if word[0].isupper() else 0.66)


def _index(index: str) -> Box:
    if index in ("plus", "minus"):
        return Box("+" if index == "plus" else "-", 0.8)
    pieces = [piece for piece in index.split("_") if piece]
    boxes = [plain(p) if len(p) <= 2 or p.isdigit() else _word(p) for p in pieces]
    boxes = [_word(p) if _is_letter(p) else box for p, box in zip(pieces, boxes, strict=True)]
    return Box(",".join(box.tex for box in boxes), sum(box.width + 0.3 for box in boxes) - 0.3)


def _spelled(word: str) -> Box:
    if len(word) > _LONGEST_WORD:
        return chain([_spelled(word[i : i + _LONGEST_WORD]) for i in range(0, len(word), _LONGEST_WORD)])
    if re.fullmatch(r"\w+", word, re.ASCII):
        return Box("\\mathrm{" + word.replace("_", r"\_") + "}", letters_width(word))
    shown = escape(word)
    return Box(f"\\text{{{shown}}}", letters_width(word) + 4.5 * shown.count("U+"))

"""What a user may have meant by a name that is not declared."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import TYPE_CHECKING

from symbolic.language.scope import BUILT_IN, STAR, Compartment
from symbolic.language.tokens import Token
from symbolic.statement.errors import InputError

if TYPE_CHECKING:
    from symbolic.language.resolver import Resolver

_UNSUPPORTED = ("sin", "cos", "tan", "tanh", "abs", "sum", "floor", "log10")
_RELATIONS = {"sgn": "sgn(a) = sgn(b)", "between": "between(x, a, b)"}
_EXTREMES = {"max": "max(a, b) <= c", "min": "min(a, b) >= c"}
_REPRODUCTION_NUMBER = re.compile(r"R_?([0-9]\w*|[a-z]{1,3})")


def unknown_name(token: Token, called: bool, names: Resolver) -> InputError:
    return names.source.error(
        token, *(_misplaced(token.text, called, names) or _guess(token.text, called, names))
    )


def _misplaced(name: str, called: bool, names: Resolver) -> tuple[str, str] | None:
    """The cause and the remedy, for a word that has a meaning, but not here."""
    stem = name.removesuffix(STAR)
    if name in ("inf", "oo", "Inf", "infinity"):
        return (
            "infinity is written `inf`, and can only be a limit of an integral",
            "write int(body, tau, 0, inf)",
        )
    if name in _RELATIONS:
        return f"`{name}` cannot be part of an expression", f"write {_RELATIONS[name]}"
    if called and name in _EXTREMES:
        cause = f"`{name}` is supported only as a whole side of an inequality that holds for each member"
        return cause, f"write {_EXTREMES[name]}, where c may be a new parameter, or give each case a theorem"
    if called and name in _UNSUPPORTED:
        remedy = "the built-in functions are ln, exp, sqrt and g; `function` declares an unspecified one"
        return f"the function `{name}` is not supported", remedy
    if stem != name and names.is_known(stem):
        return f"`{stem}` is not a state, so it has no equilibrium value", f"write {stem}"
    return None


def _guess(name: str, called: bool, names: Resolver) -> tuple[str, str]:
    cause = f"unknown {'function' if called else 'name'} `{name}`"
    entries = names.scope.entries
    known = {*entries, *names.bound, "t"}
    known |= {key + STAR for key, entry in entries.items() if isinstance(entry, Compartment)}
    if parts := _split_into(name, known):
        cause += ", which is ambiguous: it may be a product or a name that is not declared"
        return cause, f"did you mean {'*'.join(parts)}? Join factors by * or a space"
    if foreign := next((letter for letter in name if not letter.isascii()), None):
        cause += f", which holds the character {unicodedata.name(foreign, 'without a name')}"
    elif not called and _REPRODUCTION_NUMBER.fullmatch(name):
        similar = closest(name, sorted(known), 0.7)
        hint = f"did you mean {similar}? Otherwise define it" if similar else "define it"
        return cause, f"{hint} with `let {name} = …`; `lasalle analyse` gives the formula of R0"
    declare = f"`function {name}(x)`" if called else f"`parameters {name}`"
    guess = closest(name, [*BUILT_IN, "inf", *sorted(known)])
    remedy = f"did you mean {guess}? Otherwise declare it" if guess else "declare it"
    return cause, f"{remedy} with {declare}, `let` or an equation"


def closest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known word that `word` most likely misspells."""
    from difflib import get_close_matches

    lowered = {name.lower(): name for name in known}
    matches = get_close_matches(word.lower(), lowered, n=1, cutoff=likeness)
    return lowered[matches[0]] if matches else None


def _split_into(word: str, known: set[str]) -> list[str] | None:
    """`word` as the fewest known names run together: betaSI is beta, S, I."""
    best: dict[int, list[str]] = {0: []}
    for end in range(1, len(word) + 1):
        ways = [[*way, word[start:end]] for start, way in best.items() if word[start:end] in known]
        if ways:
            best[end] = min(ways, key=len)
    return best.get(len(word))

"""The words of `lasalle.wording`, made into the clauses of a sentence."""

from collections.abc import Sequence
from itertools import groupby

from lasalle.transcript.blocks import Piece, series
from lasalle.transcript.context import Context
from lasalle.wording import justify
from symbolic.certificate.reasons import Reason

_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"]
_CLAUSES = {"a square": "squares are nonnegative"}


def because(reason: Reason, context: Context) -> list[Piece]:
    """Such as "since g is monotone on each side of 1, and by (H3)"."""
    pieces = context.worded(justify(reason, context.theorem))
    grounds = [list(run) for is_joint, run in groupby(pieces, lambda piece: piece == "; ") if not is_joint]
    cited = [[str(first)[3:], *rest] for first, *rest in grounds if str(first).startswith("by ")]
    facts = [[_CLAUSES.get(str(g[0]), g[0]), *g[1:]] for g in grounds if not str(g[0]).startswith("by ")]
    since, by = (_listed(opening, items) for opening, items in (("since ", facts), ("by ", cited)))
    return [*since, *([", and "] if since and by else []), *by]


def _listed(opening: str, items: Sequence[Sequence[Piece]]) -> list[Piece]:
    joints = [opening, *[", "] * (len(items) - 2), " and "]
    return [piece for joint, item in zip(joints, items, strict=False) for piece in (joint, *item)]


def which_terms(places: Sequence[int], count: int, is_last_group: bool) -> list[Piece]:
    """The subject and the verb, as in "The first and third terms are"."""
    if len(places) == count:
        return ["Each term is" if count > 1 else "This is"]
    if is_last_group and len(places) > 2:
        return ["The other terms are"]
    noun = " terms are" if len(places) > 1 else " term is"
    return ["The ", *series([_ordinal(place) for place in places]), noun]


def _ordinal(place: int) -> str:
    if place <= len(_ORDINALS):
        return _ORDINALS[place - 1]
    ending = "th" if place % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{ending}"

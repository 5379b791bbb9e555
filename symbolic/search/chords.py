"""f(x) <= x*f'(0) if the chords of an unspecified function from 0 get less steep; and the reverse."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from symbolic.algebra.polynomials import NIL
from symbolic.algebra.signs import POSITIVE
from symbolic.certificate.meaning import fall_of_chords
from symbolic.certificate.reasons import Tangent
from symbolic.search.situation import Effort, Situation
from symbolic.search.workspace import FAILURES, Fact, fact_of
from symbolic.statement.expressions import ZERO, Call, Negation, Symbol
from symbolic.statement.trees import calls_in

CHORD_EFFORT = 40


def tangent_facts(situation: Situation, atoms: Iterable[int]) -> Iterator[Fact]:
    """For each function among these atoms, in each argument whose slope at 0 the theorem speaks of."""
    algebra, known = situation.algebra, situation.workspace.tangents
    calls = [i for i in atoms if algebra.atoms[i].kind == "call" and not algebra.atoms[i].marks]
    for name, place in _slopes_at_zero(situation) if calls else ():
        for index in calls:
            atom = algebra.atoms[index]
            # A variable of its own marks the inside of another argument by calculus.
            is_inside = any(part.atoms & algebra.variables for part in atom.parts)
            if atom.name == name and algebra.sign(atom.parts[place - 1]) is POSITIVE and not is_inside:
                if (index, place) not in known:
                    known[index, place] = None  # its proof asks for these facts again
                    with suppress(*FAILURES):
                        known[index, place] = _tangent(situation, index, place)
                if fact := known[index, place]:
                    yield fact


def _slopes_at_zero(situation: Situation) -> list[tuple[str, int]]:
    theorem = situation.workspace.theorem
    slopes = (call for call in calls_in(*theorem.hypotheses, *theorem.claims) if len(call.partials) == 1)
    return sorted({(f.name, f.partials[0]) for f in slopes if f.arguments[f.partials[0] - 1] is ZERO})


def _tangent(situation: Situation, index: int, place: int) -> Fact | None:
    algebra, atom = situation.algebra, situation.algebra.atoms[index]
    if algebra.call(atom.name, (*atom.parts[: place - 1], NIL, *atom.parts[place:]), ()):
        return None
    arguments = list(map(situation.writer.expanded, atom.parts))
    before, point, after = arguments[: place - 1], arguments[place - 1], arguments[place:]
    name = situation.fresh("x0")
    function = Call(atom.name, (*before, Symbol(name), *after), ())
    slope = Call(atom.name, (*before, ZERO, *after), (place,))
    for own, own_slope in ((function, slope), (Negation(function), Negation(slope))):
        inner = replace(situation, effort=Effort(CHORD_EFFORT), depth=0, pivots=0, supposed=()).for_all(name)
        if fall := inner.show(inner.scope.value(fall_of_chords(own, name, point))):
            return fact_of(Tangent(name, own, point, own_slope, fall), situation.judge)
    return None

"""Instances of the hypotheses, at the arguments and times that occur in a goal."""

from collections.abc import Iterable
from itertools import islice, product

from symbolic.algebra.polynomials import UNIT, Poly
from symbolic.algebra.signs import POSITIVE
from symbolic.certificate.reasons import Hypothesis
from symbolic.search.chords import tangent_facts
from symbolic.search.discounts import discount_facts
from symbolic.search.situation import Situation
from symbolic.search.workspace import Fact, fact_of
from symbolic.statement.expressions import TIME, Call, Expr, State, Steady, Symbol
from symbolic.statement.relations import Condition, sides
from symbolic.statement.trees import has_state, walk

MAX_INSTANCES = 48  # of one relation


def instances(situation: Situation, atoms: Iterable[int]) -> list[Fact]:
    """The `forall` hypotheses, regions at past times, discounts and tangents that bear on these atoms."""
    algebra, writer = situation.algebra, situation.writer
    hypotheses = situation.workspace.theorem.hypotheses
    nested = sorted(frozenset().union(*(algebra.inside[index] for index in atoms)))
    nested += [index for index in algebra.solved if hypotheses and algebra.atoms[index].kind == "call"]
    past = dict.fromkeys(algebra.atoms[i].parts[0] for i in nested if algebra.atoms[i].kind == "state")
    times = [writer.expanded(time) for time in past if time != algebra.time]
    facts = {fact.value: fact for fact in discount_facts(situation, nested)}
    for index, condition in enumerate(hypotheses):
        choices = [_values(situation, condition, name, nested) for name in condition.variables]
        for part, relation in enumerate(condition.relations):
            moments: list[Expr] = [TIME] if condition.variables else []
            moments += times if any(map(has_state, sides(relation))) else []
            for time, *arguments in islice(product(moments, *choices), MAX_INSTANCES):
                fact = fact_of(Hypothesis(index, part, tuple(arguments), time), situation.judge)
                if fact and not algebra.is_zero(fact.value) and (fact.is_strict or fact.value not in facts):
                    facts[fact.value] = fact
    return [*facts.values(), *tangent_facts(situation, nested)]


def _values(situation: Situation, condition: Condition, name: str, nested: list[int]) -> list[Expr]:
    """What stands in the goal where the hypothesis has this variable; failing that, any variable, or 1."""
    algebra = situation.algebra
    places = set()
    for node in walk(*(side for relation in condition.relations for side in sides(relation))):
        if isinstance(node, Call):
            places |= {(node.name, place) for place, x in enumerate(node.arguments) if x is Symbol(name)}
        elif isinstance(node, State | Steady) and node.age is Symbol(name):
            places.add((node.name, 1 if isinstance(node, State) else 0))
    found = [
        part
        for atom in (algebra.atoms[index] for index in nested)
        for place, part in enumerate(atom.parts)
        if (atom.name, place) in places and algebra.sign(part) is POSITIVE
    ]
    if not found:
        plain = [index for index in nested if algebra.atoms[index].kind in ("state", "variable")]
        found = [Poly.atom(index) for index in plain if algebra.atom_sign(index) is POSITIVE] + [UNIT]
    return [situation.writer.expanded(poly) for poly in dict.fromkeys(found)]

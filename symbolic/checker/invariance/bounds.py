"""Forward invariant regions and bounded populations, by Gronwall's inequality on positive solutions.

Each proof has a judge of its own, which knows no region that is not already shown to be invariant.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import NEGATIVE, POSITIVE
from symbolic.certificate.invariance import Total
from symbolic.certificate.meaning import expression_of, margin
from symbolic.certificate.proof import Barrier, Bounds, Step
from symbolic.checker.meanings import Scope
from symbolic.checker.regularity import require_convergent
from symbolic.checker.rejection import Rejected, demand
from symbolic.checker.rules import Judge
from symbolic.checker.steps import begin, take
from symbolic.statement.build import add, multiply, subtract
from symbolic.statement.expressions import INFINITY, TIME, ZERO, Expr, Integral, Rate, State, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Claim, Comparison, Condition, Property, Relation, sides
from symbolic.statement.trees import free_names, has_state

Place = tuple[int, int]  # a hypothesis, and a relation in it
_NO_NEWS = Comparison(ZERO, "<=", ZERO)


def regions(theorem: Theorem) -> dict[Place, Relation]:
    return {
        (index, part): relation
        for index, condition in enumerate(theorem.hypotheses)
        for part, relation in enumerate(condition.relations)
        if any(map(has_state, sides(relation)))
    }


def within(theorem: Theorem, kept: Collection[Place]) -> Theorem:
    """The theorem without its other regions. The hypotheses keep their numbers."""
    dropped = regions(theorem).keys() - set(kept)

    def blanked(index: int, condition: Condition) -> Condition:
        relations = (_NO_NEWS if (index, i) in dropped else own for i, own in enumerate(condition.relations))
        return replace(condition, relations=tuple(relations))

    hypotheses = tuple(blanked(index, condition) for index, condition in enumerate(theorem.hypotheses))
    return replace(theorem, model=replace(theorem.model, hypotheses=()), own_hypotheses=hypotheses)


def _judge(theorem: Theorem, kept: Collection[Place], steps: Sequence[Step], assumed: set[str]) -> Judge:
    judge = begin(within(theorem, kept), Algebra())
    judge.scope.setting.assumed = assumed
    for step in steps:
        take(step, judge)
    return judge


def _is_constant(node: Expr) -> bool:
    return not has_state(node) and TIME.name not in free_names(node)


def growth(room: Expr, rate: Expr) -> Expr:
    """If this is nonnegative, room*exp(integral of the rate) does not fall."""
    return add(Rate(room), multiply(rate, room))


def _stays(relation: Relation, proof: Barrier, judge: Judge) -> None:
    if not isinstance(relation, Comparison):
        raise Rejected("only a comparison can be shown to be invariant")
    demand(proof.spare is None, "an invariant region has nothing to spare")
    operator = "=" if relation.operator == "=" else ">="
    judge.holds(Comparison(growth(margin(relation), proof.rate), operator, ZERO), proof.reason)  # type: ignore[arg-type]


def check_bound_claim(claim: Claim, proof: Barrier, theorem: Theorem, assumed: set[str]) -> None:
    if not isinstance(claim, Property) or claim.kind not in ("invariant", "limsup"):
        raise Rejected("the proof is not of this kind of claim")
    judge = _judge(theorem, (), proof.steps, assumed)
    left, right = claim.expressions
    if claim.kind == "limsup":
        demand(_is_constant(right) and _is_constant(proof.rate), "the bound and the rate must be constants")
        judge.scope.required(proof.rate, POSITIVE)
        if proof.spare is not None:
            judge.sign(proof.spare)
            spare = expression_of(proof.spare, judge.scope.setting.theorem)
            require_convergent(spare, theorem, by_parts=True)
            left = add(left, spare)
    _stays(
        Comparison(left, "<=", right), replace(proof, spare=None) if claim.kind == "limsup" else proof, judge
    )


def check_bounds(
    proof: Bounds, theorem: Theorem, assumed: set[str]
) -> tuple[tuple[Place, ...], tuple[str, ...]]:
    """The regions that are forward invariant, each given those before it; and the states that are bounded."""
    known = regions(theorem)
    kept: list[Place] = []
    for index, part, barrier in proof.regions:
        demand((index, part) in known and not theorem.hypotheses[index].variables, "there is no such region")
        _stays(known[index, part], barrier, _judge(theorem, kept, barrier.steps, assumed))
        kept.append((index, part))
    judge = _judge(theorem, kept, proof.steps, assumed)
    bounded = {state for place in kept for state in capped(known[place], judge.scope)}
    for total in proof.totals:
        _check_total(total, bounded, judge)
        bounded.update(total.states)
    return tuple(kept), tuple(state for state in theorem.model.states if state in bounded)


def capped(relation: Relation, scope: Scope) -> list[str]:
    """The states of a region of the form: positive combination of states <= constant."""
    algebra = scope.algebra
    try:
        room = scope.value(margin(relation))
    except (ArithmeticError, Rejected):
        return []
    parts = [(Poly({key: 1}).as_atom(), size) for key, size in room.collect(algebra.is_moving).items() if key]
    atoms = [algebra.atoms[index] for index, _ in parts if index is not None]
    signs = {algebra.sign(size) for _, size in parts}
    is_equality = isinstance(relation, Comparison) and relation.operator == "="
    is_cap = signs == {NEGATIVE} or (is_equality and signs == {POSITIVE})
    are_states = all(atom.kind == "state" and atom.parts == (algebra.time,) for atom in atoms)
    return [atom.name for atom in atoms] if is_cap and are_states and len(atoms) == len(parts) else []


def size_of(state: str, theorem: Theorem) -> Expr:
    equation = theorem.model.equations[theorem.model.states.index(state)]
    if equation.age is None:
        return State(state, TIME, None)
    return Integral(State(state, TIME, Symbol(equation.age)), equation.age, ZERO, INFINITY)


def slack(total: Total, theorem: Theorem) -> Expr:
    parts = [
        multiply(w, size_of(state, theorem)) for w, state in zip(total.weights, total.states, strict=True)
    ]
    return subtract(total.inflow, add(Rate(add(*parts)), *map(multiply, total.rates, parts)))


def _check_total(total: Total, bounded: set[str], judge: Judge) -> None:
    scope, algebra = judge.scope, judge.scope.algebra
    demand(
        len(total.states) == len(total.weights) == len(total.rates), "each state needs a weight and a rate"
    )
    demand(set(total.states) <= scope.setting.equations.keys(), "there is no such state")
    require_convergent(total.inflow, scope.setting.theorem)
    never_grows = not any(map(scope.value, (total.inflow, *total.rates)))
    for constant in total.weights if never_grows else (*total.weights, *total.rates):
        demand(_is_constant(constant), "a weight or a rate is not constant")
        scope.required(constant, POSITIVE)
    for key, size in scope.value(total.inflow).collect(algebra.varying.__contains__).items():
        atoms = [(algebra.atoms[index], exponent) for index, exponent in key]
        is_bounded = all(
            a.kind == "state" and len(a.parts) == 1 and a.name in bounded and e > 0 for a, e in atoms
        )
        demand(
            is_bounded and algebra.time.atoms.isdisjoint(algebra.nested(size)), "the inflow may be unbounded"
        )
    judge.shows(slack(total, scope.setting.theorem), total.reason, "the growth of a total")

"""The order in which the strategies are tried."""

from collections.abc import Callable
from dataclasses import replace

from symbolic.algebra.polynomials import NIL, Poly
from symbolic.algebra.signs import NONNEGATIVE
from symbolic.certificate.reasons import Evident, Reason
from symbolic.search.amounts import by_program
from symbolic.search.combining import integrated, plus
from symbolic.search.discounts import discount_facts
from symbolic.search.factors import MAX_FACTORED_GOAL, by_factors
from symbolic.search.gform import by_groups, groups
from symbolic.search.lemmas import find_lemma
from symbolic.search.lifting import Lifting
from symbolic.search.situation import Effort, Situation
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.expressions import ZERO, Expr
from symbolic.statement.model import Theorem
from symbolic.statement.trees import at_equilibrium


def open_workspace(theorem: Theorem, seed: int = 0) -> Workspace:
    """A workspace in which the equality hypotheses and the steady-state equations are in use."""
    workspace = Workspace(theorem, find_lemma, seed)
    workspace.use_equality_hypotheses()
    workspace.sign_integrals()
    workspace.use_steady_states()
    workspace.keep_unsolved()
    return workspace


def situation_of(workspace: Workspace) -> Situation:
    return Situation(workspace, workspace.judge, (by_factors,))


def prove(situation: Situation, poly: Poly, trees: list[Expr] | None = None) -> Reason | None:
    """A reason for poly >= 0, by every means. `trees` are the expressions that it came from."""
    if situation.algebra.is_zero(poly):
        return Evident(ZERO)
    if situation.is_constant(poly):
        return situation.show(poly)
    # The samples at which a program is solved must meet these too.
    bounds = discount_facts(situation, sorted(situation.algebra.nested(poly)))
    situation = replace(situation, supposed=tuple(dict.fromkeys([*situation.supposed, *bounds])))
    lifting = Lifting(situation.workspace, situation.scope)
    (lifted,) = lifting.lift(poly)
    is_small, has_states = len(poly) <= MAX_FACTORED_GOAL, situation.algebra.varies(poly)
    strategies: tuple[Callable[[Situation], Reason | None], ...] = (
        lambda fresh: by_groups(fresh.without_calculus(), lifting, lifted),
        lambda fresh: (fresh.without_calculus() if has_states else fresh).show(poly) if is_small else None,
        lambda fresh: _by_parts(fresh, poly, trees),
        lambda fresh: by_program(fresh, lifting, lifted, trees or []),
        lambda fresh: by_groups(fresh, lifting, lifted) if len(groups(lifting, lifted)) > 1 else None,
        lambda fresh: fresh.show(poly) if is_small and has_states else None,
        lambda fresh: _by_integrands(fresh, poly),
    )
    for place, strategy in enumerate(strategies):
        if place == 1 and _is_plainly_false(situation, lifted):
            return None
        try:
            if (reason := strategy(replace(situation, effort=Effort()))) is not None:
                return reason
        except FAILURES:
            continue
    return None


def _is_plainly_false(situation: Situation, lifted: Poly) -> bool:
    """The strategies sign the lifted goal point by point, so one negative point rules them all out."""
    algebra = situation.algebra
    kinds = {algebra.atoms[index].kind for index in algebra.nested(lifted) if algebra.is_moving(index)}
    is_explicit = kinds.isdisjoint({"call", "integral"}) and situation.workspace.has_only_constant_facts
    return is_explicit and situation.is_falsified(lifted, situation.facts)


def _by_parts(situation: Situation, poly: Poly, trees: list[Expr] | None) -> Reason | None:
    """Terms that share no state are separate problems, once each is set to 0 at the equilibrium."""
    parts = _separated(situation, poly)
    if len(parts) < 2 or situation.workspace.theorem.equilibrium is None:
        return None
    parts = [part - situation.scope.value(at_equilibrium(situation.writer.expanded(part))) for part in parts]
    reasons = []
    for part in (*parts, poly - Poly.total(parts)):
        if (reason := prove(situation, part, trees)) is None:
            return None
        reasons.append(reason)
    return plus(reasons)


def _separated(situation: Situation, poly: Poly) -> list[Poly]:
    algebra = situation.algebra
    parts: list[tuple[set[str], Poly]] = []
    for key, part in poly.collect(algebra.varying.__contains__).items():
        if key:
            names = algebra.states_in(Poly({key: 1}))
            linked = [pair for pair in parts if pair[0] & names]
            parts = [pair for pair in parts if not pair[0] & names]
            total = Poly.total([part.scaled(key), *(other for _, other in linked)])
            parts.append((names.union(*(own for own, _ in linked)), total))
    return [part for _, part in parts]


def _by_integrands(situation: Situation, poly: Poly) -> Reason | None:
    """Gather the integrals with equal limits, and sign each integrand point by point."""
    algebra, writer = situation.algebra, situation.writer
    variables: dict[tuple[Poly, Poly], int] = {}
    bodies: dict[int, Poly] = {}
    outside = NIL
    for key, part in poly.collect(lambda index: algebra.atoms[index].kind == "integral").items():
        moving = [index for index, e in key if e == 1 and algebra.is_moving(index)] or [
            i for i, e in key if e == 1
        ]
        if not moving:
            outside += part.scaled(key)
            continue
        name, low, high = algebra.bound_by(moving[0])
        variable = variables.setdefault((low, high), algebra.variable(situation.fresh(name), low, high))
        rest = part.scaled(key) * Poly.atom(moving[0], -1)
        bodies[variable] = bodies.get(variable, NIL) + rest * algebra.open_integral(moving[0], variable)
    reason = prove(situation, outside) if bodies and situation.depth < 2 else None
    for variable, body in bodies.items():
        name, (low, high) = algebra.spelling[variable], algebra.atoms[variable].parts
        if reason is None or not algebra.orientation(low, high).within(NONNEGATIVE):
            return None
        inner = prove(situation.deeper().within(situation.scope.binding({name: Poly.atom(variable)})), body)
        reason = inner and plus(
            [reason, integrated(name, writer.expanded(low), writer.expanded(high), inner)]
        )
    return reason

"""The families of functionals, from the simplest up, each as a list of parts with unknown weights."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from symbolic.algebra.polynomials import NIL, Poly
from symbolic.search.finder.aggregates import aggregates
from symbolic.search.finder.memory import Shape, age_parts, memory_parts
from symbolic.search.finder.shapes import square, steady_value, volterra
from symbolic.search.lifting import Lifting
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.build import add, divide, multiply, negate, power, subtract
from symbolic.statement.expressions import ONE, TIME, ZERO, Apply, Expr, Integral, Rate, State, Steady
from symbolic.statement.model import Model
from symbolic.statement.trees import at_equilibrium, fresh_name, states_in, states_read, substitute, walk

MAX_CROSSED_STATES = 5
COMPOSITE = "Volterra terms and squares of aggregates"
CROSSED = "squares with cross terms"


@dataclass(frozen=True)
class Part:
    """scale*core, where the scale is a constant that the weight absorbs when V is written out."""

    scale: Expr
    core: Expr
    state: str | None = None  # the state whose own term this is

    @property
    def tree(self) -> Expr:
        return multiply(self.scale, self.core)


def driving_states(model: Model) -> list[str]:
    """All but the compartments that only receive, which need no term."""
    reads = states_read(model)
    kept = list(reads)
    while (fewer := [state for state in kept if any(state in reads[other] for other in kept)]) != kept:
        if not fewer:
            return list(reads)
        kept = fewer
    return kept


def families(workspace: Workspace) -> Iterator[tuple[str, list[Part]]]:
    """A family holds the earlier parts; a narrow one, only those that divide by no state in V'."""
    parts: list[Part] = []
    for name, more in _additions(workspace):
        if name in (COMPOSITE, CROSSED):
            if more and (kept := [part for part in parts if _divides_by_nothing(workspace, part)]):
                yield name, kept + more
        elif fresh := [part for part in dict.fromkeys(more) if part not in parts]:
            parts = parts + fresh
            yield name, parts


def _additions(workspace: Workspace) -> Iterator[tuple[str, list[Part]]]:
    scope, model = workspace.scope, workspace.theorem.model
    driving = driving_states(model)
    present = {own.state: State(own.state, TIME, None) for own in model.equations if own.kind == "ode"}

    def own_terms(shape: Shape, names: list[str]) -> list[Part]:
        return [Part(*shape(present[n], steady_value(scope, present[n])), n) for n in names if n in present]

    memory = [Part(*found) for found in memory_parts(workspace, driving, volterra)]
    ages = [Part(*found) for found in age_parts(workspace, driving)]
    yield (
        "Volterra terms" + (" with memory" if memory or ages else ""),
        own_terms(volterra, driving) + ages + memory,
    )
    yield "the integral form for a nonlinear rate", list(_integral_forms(workspace, driving))
    sums = [(total, steady_value(scope, total)) for total in aggregates(workspace)]
    squares = own_terms(square, list(present) if sums else driving) + [Part(*square(*pair)) for pair in sums]
    squares += [Part(*found) for found in memory_parts(workspace, driving, square)]
    yield COMPOSITE, squares if sums else []
    everyone = own_terms(volterra, list(present)) if sums else []
    yield (
        "Volterra terms of aggregates",
        everyone + [Part(*volterra(*pair)) for pair in sums if pair[1] is not ZERO],
    )
    yield "squares of states and aggregates", squares
    steady = {name: steady_value(scope, state) for name, state in present.items() if name in driving}
    inverted = [Part(ONE, Apply("g", divide(x, present[n])), n) for n, x in steady.items() if x is not ZERO]
    # A rate divides by a state when, for instance, one species is another's carrying capacity.
    has_quotients = _divide_by_a_state(workspace, Lifting(workspace, scope).rates())
    yield "Volterra terms of reciprocals", inverted if has_quotients else []
    yield "squares over a total population", list(_squares_over_totals(workspace, list(present.values())))
    deviations = [subtract(state, steady_value(scope, state)) for state in present.values()]
    pairs = combinations(deviations, 2) if len(deviations) <= MAX_CROSSED_STATES else ()
    crossed = [Part(*square(add(a, side), ZERO)) for a, b in pairs for side in (b, negate(b))]
    yield CROSSED, crossed


def _divides_by_nothing(workspace: Workspace, part: Part) -> bool:
    """Whether its rate can cancel against that of a square, as that of g(I) can if I divides I'."""
    try:
        return not _divide_by_a_state(workspace, [workspace.scope.value(Rate(part.tree))])
    except FAILURES:
        return False


def _divide_by_a_state(workspace: Workspace, rates: list[Poly]) -> bool:
    atoms = workspace.algebra.atoms
    return any(e < 0 and atoms[index].kind == "state" for rate in rates for m in rate.terms for index, e in m)


def _integral_forms(workspace: Workspace, driving: list[str]) -> Iterator[Part]:
    """x - x_star - integral of rate(x_star)/rate(x), for each rate that is not linear in x."""
    algebra, scope = workspace.algebra, workspace.scope
    lifting = Lifting(workspace, scope)
    for name in driving:
        state = State(name, TIME, None)
        if scope.setting.equations[name].kind != "ode" or steady_value(scope, state) is ZERO:
            continue
        leaf = scope.value(state).as_atom()
        for rate in lifting.rates() if leaf is not None else ():
            term = workspace.writer.single_term(rate)
            monomials = [*lifting.rows(term), *lifting.rows(rate)]
            for own in dict.fromkeys(tuple(p for p in m if leaf in algebra.inside[p[0]]) for m in monomials):
                if own and own != ((leaf, 1),):
                    try:
                        yield from _integral_form(workspace, state, Poly({own: 1}))
                    except FAILURES:
                        continue


def _integral_form(workspace: Workspace, state: State, rate: Poly) -> Iterator[Part]:
    algebra, writer = workspace.algebra, workspace.writer
    name = fresh_name("sigma", writer.taken)
    judge = workspace.judge.for_all(name)
    leaf = min(workspace.scope.value(state).atoms)
    moved = _linearised(workspace, algebra.substitute(rate, {leaf: judge.scope.bound[name]}))
    response = at_equilibrium(writer.expanded(moved))
    if judge.scope.value(response) != NIL:
        steady = Steady(state.name, None)
        share = writer.factored(judge.scope.value(divide(substitute(response, {name: steady}), response)))
        integral = Integral(share, name, steady, state)
        yield Part(ONE, add(state, negate(steady), negate(integral)), state.name)


def _linearised(workspace: Workspace, rate: Poly) -> Poly:
    """Where a function's argument is 0 at the equilibrium, its slope in that argument takes its place."""
    algebra, fixed = workspace.algebra, workspace.scope.setting.fixed
    slopes = {}
    for index in rate.atoms:
        atom = algebra.atoms[index]
        for place, argument in enumerate(atom.parts if atom.kind == "call" else (), 1):
            if any(fixed.get(algebra.atoms[inner].name) is ZERO for inner in argument.atoms):
                slopes[index] = algebra.call(atom.name, atom.parts, (place,))
    return algebra.substitute(rate, slopes)


def _squares_over_totals(workspace: Workspace, states: list[State]) -> Iterator[Part]:
    """With standard incidence, a square is weighed by 1/N."""
    algebra, scope = workspace.algebra, workspace.scope
    rates = Lifting(workspace, scope).rates()
    for index in sorted({index for rate in rates for index in rate.atoms & algebra.sums & algebra.varying}):
        total = workspace.writer.tree(index)
        if len(states_in(total)) > 1 and all(
            node.time is TIME for node in walk(total) if isinstance(node, State)
        ):
            for state in states:
                yield Part(ONE, divide(power(subtract(state, steady_value(scope, state)), 2), total))

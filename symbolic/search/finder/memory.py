"""A memory term for each delay, kernel and age variable."""

from collections.abc import Callable, Iterator

from symbolic.algebra.polynomials import NIL, Monomial, Poly
from symbolic.search.finder.shapes import steady_value
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.build import divide, multiply, negate, subtract
from symbolic.statement.expressions import (
    INFINITY,
    ONE,
    TIME,
    ZERO,
    Apply,
    Expr,
    Integral,
    State,
    Steady,
    Symbol,
)
from symbolic.statement.model import Equation
from symbolic.statement.trees import (
    at_equilibrium,
    fresh_name,
    has_state,
    rebuild,
    substitute,
    summands,
    walk,
)

Shape = Callable[[Expr, Expr], tuple[Expr, Expr]]


def _right_sides(workspace: Workspace, driving: list[str]) -> list[Expr]:
    equations = [workspace.scope.setting.equations[name] for name in driving]
    return [own.boundary or own.right for own in equations]


def _factorings(workspace: Workspace, poly: Poly) -> list[Monomial]:
    """The term in factors, as F*(S1 + S2); but its monomials if a sum mixes kernels or times."""
    algebra, term = workspace.algebra, workspace.writer.single_term(poly)
    for index in term.atoms & algebra.sums & algebra.varying:
        inner = algebra.nested(algebra.opened(index))
        times = {algebra.atoms[i].parts[0] for i in inner if algebra.atoms[i].kind == "state"}
        has_kernel = any(algebra.is_moving(i) for i in algebra.opened(index).atoms - algebra.varying)
        if dict(term.first()[0])[index] > 0 and (len(times) > 1 or has_kernel):
            return list(poly.terms)
    return list(term.terms)


def _integrands(workspace: Workspace, driving: list[str]) -> Iterator[tuple[int, Poly, Monomial]]:
    """The variable, weight and state-dependent factor of each term under an integral of the model."""
    algebra, writer = workspace.algebra, workspace.writer
    transports = [own.right for own in workspace.theorem.model.equations if own.age]
    for node in walk(*_right_sides(workspace, driving), *transports):
        if isinstance(node, Integral) and has_state(node.body):
            name = fresh_name(node.variable, writer.taken)
            try:
                scope, variable, _ = workspace.scope.under_integral(name, node.low, node.high)
                body = scope.value(substitute(node.body, {node.variable: Symbol(name)}))
            except FAILURES:
                continue
            for monomial in _factorings(workspace, body):
                inner = [pair for pair in monomial if variable in algebra.inside[pair[0]]]
                weight = tuple(pair for pair in inner if pair[0] not in algebra.varying)
                yield variable, Poly({weight: 1}), tuple(pair for pair in inner if pair not in weight)


def _remembered(workspace: Workspace, past: Monomial) -> list[Expr]:
    """A delayed factor as a whole; if it saturates or holds a present state, each delayed state too."""
    algebra, whole = workspace.algebra, Poly({past: 1})
    leaves = [index for index in sorted(algebra.nested(whole)) if algebra.atoms[index].kind == "state"]
    delayed = [index for index in leaves if algebra.atoms[index].parts[0] != algebra.time]
    if not delayed or any(len(algebra.atoms[index].parts) > 1 for index in leaves):
        return []
    alone = [workspace.writer.tree(index) for index in delayed]
    if delayed != leaves:
        return alone
    is_bilinear = all(e == 1 and algebra.atoms[index].kind in ("state", "sum") for index, e in past)
    return list(dict.fromkeys([workspace.writer.expanded(whole), *(() if is_bilinear else alone)]))


def _read_at(quantity: Expr, time: Expr) -> Expr:
    if isinstance(quantity, State):
        return State(quantity.name, time, None)
    return rebuild(quantity, lambda child: _read_at(child, time))


def memory_parts(workspace: Workspace, driving: list[str], shape: Shape) -> Iterator[tuple[Expr, Expr]]:
    algebra, writer, scope = workspace.algebra, workspace.writer, workspace.scope
    moment = fresh_name("u", writer.taken)

    def recent(quantity: Expr, lag: Expr) -> tuple[Expr, Expr]:
        scale, core = shape(_read_at(quantity, Symbol(moment)), steady_value(scope, quantity))
        return scale, Integral(core, moment, subtract(TIME, lag), TIME)

    for variable, weight, past in _integrands(workspace, driving):
        name, (low, high) = algebra.spelling[variable], map(writer.expanded, algebra.atoms[variable].parts)
        kernel, later = writer.expanded(weight), fresh_name("s", writer.taken | {name})
        tail = Integral(substitute(kernel, {name: Symbol(later)}), later, Symbol(name), high)
        for quantity in _remembered(workspace, past):
            if low is ZERO:
                scale, core = shape(quantity, steady_value(scope, quantity))
                yield scale, Integral(multiply(tail, core), name, low, high)
            else:
                scale, core = recent(quantity, Symbol(name))
                yield scale, Integral(multiply(kernel, core), name, low, high)
    for term in (term for right in _right_sides(workspace, driving) for term in summands(right)):
        rate = scope.value(term)
        for monomial in _factorings(workspace, rate):
            for lag, past in _by_lag(workspace, monomial).items():
                yield from (
                    recent(quantity, writer.expanded(lag)) for quantity in _remembered(workspace, past)
                )


def _by_lag(workspace: Workspace, monomial: Monomial) -> dict[Poly, Monomial]:
    """The factors that hold a state at each fixed delay."""
    algebra = workspace.algebra
    found: dict[Poly, Monomial] = {}
    for index, exponent in monomial:
        atoms = [algebra.atoms[inner] for inner in sorted(algebra.inside[index])]
        for lag in dict.fromkeys(algebra.time - atom.parts[0] for atom in atoms if atom.kind == "state"):
            if lag != NIL:
                found[lag] = (*found.get(lag, ()), (index, exponent))
    return found


def age_parts(workspace: Workspace, driving: list[str]) -> Iterator[tuple[Expr, Expr, str]]:
    """For each density: its entropy, and for each integral of it that the model reads, the density
    weighted by what a member of that age has yet to contribute."""
    algebra, writer = workspace.algebra, workspace.writer
    readings = list(_integrands(workspace, driving))
    for state in driving:
        equation = workspace.scope.setting.equations[state]
        if equation.age is None:
            continue
        age = fresh_name(equation.age, writer.taken)
        limits: list[Expr] = []
        for variable, weight, factor in readings:
            if any(algebra.atoms[index].name == state for index in algebra.nested(Poly({factor: 1}))):
                limits.append(writer.expanded(algebra.atoms[variable].parts[1]))
                rate = substitute(writer.expanded(weight), {algebra.spelling[variable]: Symbol(age)})
                yield (
                    ONE,
                    Integral(_yet_to_come(workspace, equation, age, rate, limits[-1]), age, ZERO, limits[-1]),
                    state,
                )
        density, steady = State(state, TIME, Symbol(age)), Steady(state, Symbol(age))
        entropy = multiply(steady, Apply("g", divide(density, steady)))
        own = density if state in workspace.scope.setting.fixed else entropy
        yield ONE, Integral(own, age, ZERO, limits[0] if limits else INFINITY), state


def _yet_to_come(workspace: Workspace, equation: Equation, age: str, rate: Expr, oldest: Expr) -> Expr:
    writer = workspace.writer
    later = fresh_name("theta", writer.taken | {age})
    between = fresh_name("s", writer.taken | {age, later})
    density, then = State(equation.state, TIME, Symbol(age)), substitute(rate, {age: Symbol(later)})
    if equation.state not in workspace.scope.setting.fixed:
        future = Integral(multiply(then, Steady(equation.state, Symbol(later))), later, Symbol(age), oldest)
        return multiply(future, Apply("g", divide(density, at_equilibrium(density))))
    scope = workspace.judge.for_all(between).scope
    right = scope.value(substitute(equation.right, {equation.age or "": Symbol(between)}))
    slope = right.powers_of(min(scope.value(State(equation.state, TIME, Symbol(between))).atoms)).get(1, NIL)
    exit_rate = writer.expanded(-scope.value(at_equilibrium(writer.expanded(slope))))
    survival = Apply("exp", negate(Integral(exit_rate, between, Symbol(age), Symbol(later))))
    return multiply(Integral(multiply(then, survival), later, Symbol(age), oldest), density)

"""The steps that come before the goals: solving equations and remembering signs."""

from symbolic.algebra.atoms import Atom, Pattern
from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import NIL, Poly, Rational
from symbolic.algebra.signs import NONZERO, Sign
from symbolic.certificate.meaning import expression_of, residual
from symbolic.certificate.proof import Lemma, Solve, SteadyState, Step
from symbolic.checker.meanings import Scope, Setting
from symbolic.checker.rejection import Rejected, demand
from symbolic.checker.rules import Judge
from symbolic.statement.expressions import TIME
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Comparison


def begin(theorem: Theorem, algebra: Algebra) -> Judge:
    """A judge that knows the theorem's declarations, and nothing else yet."""
    model = theorem.model
    names = [
        TIME.name,
        *model.states,
        *(p.name for p in model.parameters),
        *(f.name for f in model.functions),
    ]
    demand(len(set(names)) == len(names), "a name is declared twice")
    return Judge(Scope(Setting(theorem, algebra)))


def take(step: Step, judge: Judge) -> None:
    if isinstance(step, Solve):
        _solve(step, judge)
    else:
        _remember(step, judge)


def _solve(step: Solve, judge: Judge) -> None:
    scope, equation = judge.scope, step.equation
    if isinstance(equation, SteadyState):
        demand(equation.state in scope.setting.equations, f"{equation.state} is not a state")
        demand(scope.setting.theorem.equilibrium, "the theorem names no equilibrium")
    else:
        relation = judge.instance(equation)
        demand(
            isinstance(relation, Comparison) and relation.operator == "=", "only an equality can be solved"
        )
    zero = scope.value(residual(equation, scope.setting.theorem))
    if isinstance(equation, SteadyState) and equation.state in scope.setting.fixed:
        # The named point must be steady for all parameters; only the other coordinates may adapt to it.
        kinds = {scope.algebra.atoms[index].kind for index in scope.algebra.nested(zero)}
        demand("steady" in kinds, f"the equation of {equation.state} binds the parameters alone")
    if step.unknown is None:
        demand(zero and not scope.algebra.varies(zero), "only an equation among constants is kept unsolved")
        scope.algebra.relations += (vanishing_factor(scope.algebra, zero),)
        return
    index = scope.value(step.unknown).as_atom()
    if index is None or index in scope.algebra.time.atoms:
        raise Rejected("an equation is solved for something that is not a single unknown")
    scope.algebra.eliminate(index, root(scope.algebra, zero, index))
    scope.forget()


def vanishing_factor(algebra: Algebra, zero: Poly) -> Poly:
    """What is left of a quantity that is zero, without the factors that are known not to be."""
    term = algebra.factored(zero)
    pieces = [algebra.opened(index) for index, exponent in (term.first()[0] if term else ()) if exponent > 0]
    left = [piece for piece in pieces if not algebra.sign(piece).within(NONZERO)]
    if len(left) == 1 and (gap := algebra.log_gap(left[0])) is not None:
        return vanishing_factor(algebra, gap)
    return algebra.unfolded(algebra.product(left)) if term else NIL


def root(algebra: Algebra, zero: Poly, index: int) -> Poly:
    """The value of the atom, given a quantity that is zero and linear in it."""
    powers = _linear(algebra, zero, index)
    if powers is None or not algebra.sign(powers[1]).is_strict:
        powers = _linear(algebra, vanishing_factor(algebra, zero), index)
    if powers is not None and algebra.sign(powers.get(0, NIL)).is_strict:
        algebra.learn(powers[1], NONZERO)  # or else the rest would be zero too
    if powers is None:
        raise Rejected("an equation is not linear in its unknown")
    value = algebra.product([-powers.get(0, NIL), algebra.inverse(powers[1])])
    # A constant that stood for a state would wrongly be taken out of derivatives and equilibria.
    demand(
        index in algebra.varying or not algebra.varies(value), "a constant is solved for in terms of a state"
    )
    return value


def _linear(algebra: Algebra, zero: Poly, index: int) -> dict[Rational, Poly] | None:
    powers = zero.powers_of(index)
    return powers if set(powers) - {0} == {1} and index not in algebra.nested(*powers.values()) else None


def _remember(step: Lemma, judge: Judge) -> None:
    inner = judge.for_all(*step.variables) if step.variables else judge
    sign = inner.sign(step.reason)
    algebra = judge.scope.algebra
    poly = inner.scope.value(expression_of(step.reason, judge.scope.setting.theorem))
    if not step.variables:
        algebra.learn(poly, sign)
        return
    free = [inner.scope.bound[name] for name in step.variables]
    for direction in (1, -1):
        if (index := poly.scaled(factor=direction).as_atom()) is not None and algebra.atoms[
            index
        ].kind == "call":
            atom = algebra.atoms[index]
            demand(atom.name not in judge.scope.setting.kernels, "a pattern needs a continuous function")
            algebra.patterns.append((atom, _pattern(algebra, atom, free), sign * Sign.of(direction)))
            judge.scope.forget()
            return
    raise Rejected("a lemma with variables must give the sign of one function")


def _pattern(algebra: Algebra, atom: Atom, free: list[Poly]) -> Pattern:
    """Each variable is at most one whole argument, so that the places are independent."""
    fixed = [argument for argument in atom.parts if argument not in free]
    demand(len(set(atom.parts) - set(fixed)) + len(fixed) == len(atom.parts), "a lemma repeats a variable")
    demand(
        algebra.nested(*fixed).isdisjoint(algebra.nested(*free)), "a lemma nests a variable in an argument"
    )
    return tuple(None if argument in free else argument for argument in atom.parts)

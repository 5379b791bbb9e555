"""The rules that lead from V' = 0 to the equilibrium, on a bounded solution defined for all real t."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from symbolic.algebra.polynomials import NIL, Poly
from symbolic.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, Sign
from symbolic.certificate import invariance as rules
from symbolic.certificate.invariance import Deduction, Invariance
from symbolic.certificate.meaning import expression_of, margin, terms_of
from symbolic.certificate.reasons import Reason
from symbolic.checker.invariance.orbit import Knowledge, Orbit
from symbolic.checker.invariance.rates import is_bounded, is_fixed, stays_positive
from symbolic.checker.invariance.roots import Roots, cases_of
from symbolic.checker.regularity import may_jump
from symbolic.checker.rejection import Rejected, demand
from symbolic.checker.rules import Judge
from symbolic.statement.build import add, multiply, subtract
from symbolic.statement.expressions import (
    INFINITY,
    TIME,
    ZERO,
    Expr,
    Integral,
    Rate,
    State,
    Steady,
    Symbol,
)
from symbolic.statement.relations import Comparison
from symbolic.statement.trees import at_equilibrium, at_time, free_names, has_state, substitute, walk

_NEED_ALL_TIMES = rules.Shift | rules.Memory | rules.Decay | rules.Exchange | rules.Cohorts | rules.Suppose


def check_invariance(proof: Invariance, decrease: Reason, judge: Judge) -> None:
    """`decrease` has been checked by this judge."""
    cases = cases_of(judge, terms_of(decrease))
    for steps in proof.arguments:
        case = next(cases, None)
        if case is None:
            raise Rejected("there are more arguments than cases")
        argument = begin_argument(*case, proof.variable)
        for step in steps:
            argument = argument.after(step)
        for state in argument.orbit.setting.equations:
            demand(argument.is_steady(state), f"{state} is not shown to be at its equilibrium value")
    demand(next(cases, None) is None, "a case has no argument")


def begin_argument(judge: Judge, terms: tuple[Reason, ...], age: str) -> Argument:
    orbit = Orbit(Knowledge(judge.scope, age, judge.for_all(age).scope.bound[age]))
    return Argument(Roots(judge, orbit), terms, orbit)


@dataclass(frozen=True)
class Argument:
    """`zeros` vanish at every time; or, under a supposition, on an interval where `supposed` does not."""

    roots: Roots
    terms: tuple[Reason, ...]
    orbit: Orbit
    zeros: tuple[Expr, ...] = ()
    supposed: Expr | None = None

    def after(self, step: Deduction) -> Argument:
        zero, orbit = subtract(step.left, step.right), self.orbit
        demand(
            self.supposed is None or not isinstance(step.ground, _NEED_ALL_TIMES), "a rule needs all times"
        )
        self.require(self.vanishing(step.ground, zero), zero)
        if isinstance(step.left, State) and self._may_replace(step.left, step.right):
            orbit = orbit.replacing(step.left.name, step.right, only_now=self.supposed is not None)
        return Argument(self.roots, self.terms, orbit, (*self.zeros, zero), self.supposed)

    def at_present(self, state: str, value: Expr) -> Argument:
        return replace(self, orbit=self.orbit.replacing(state, value, only_now=True))

    def present(self, state: str) -> State:
        return State(state, TIME, Symbol(self.orbit.age) if self.orbit.setting.equations[state].age else None)

    def steady(self, state: str) -> Steady:
        return Steady(state, self.present(state).age)

    def is_steady(self, state: str) -> bool:
        return self.orbit.algebra.is_zero(self.orbit.value(subtract(self.present(state), self.steady(state))))

    def _may_replace(self, left: State, right: Expr) -> bool:
        """Replacements never loop. A density gets a continuous formula, which also holds at age 0."""
        orbit, nodes = self.orbit, list(walk(right))
        states = {node.name for node in nodes if isinstance(node, State)}
        if left is not self.present(left.name) or any(isinstance(node, Rate) for node in nodes):
            return False
        if orbit.age in free_names(right) and (orbit.has_kernel(right) or not left.age):
            return False
        if may_jump(right, orbit.age) and not orbit.reaches_age_zero(right):
            return False
        return left.name not in states and not any(map(orbit.is_replaced, {left.name, *states}))

    def suspects(self, poly: Poly) -> set[int] | None:
        """As `Orbit.suspects`, without the factors of what is supposed to be nonzero."""
        found = self.orbit.suspects(poly)
        if found and self.supposed is not None:
            found -= self.orbit.factors(self.orbit.value(self.supposed))
        return found

    def require(self, vanishing: Iterable[Poly], zero: Expr) -> None:
        """Whichever factor makes one of these vanish is a factor of `zero`."""
        value = self.orbit.value(zero)
        factors = self.orbit.factors(value)
        follows = ((found := self.suspects(poly)) is not None and found <= factors for poly in vanishing)
        demand(
            any(follows) or self.orbit.algebra.is_zero(value), "an equality does not follow from its ground"
        )

    def source(self, place: int) -> Expr:
        demand(0 <= place < len(self.zeros), "there is no such earlier equality")
        return self.zeros[place]

    def vanishing(self, ground: rules.Ground, zero: Expr = ZERO) -> list[Poly]:
        """What the ground shows to be zero. Some grounds speak of the `zero` that is to be deduced."""
        value = self.orbit.value
        match ground:
            case rules.Term(place):
                demand(0 <= place < len(self.terms), "there is no such term")
                return self._defined(self.roots.of_reason(self.terms[place]))
            case rules.Given(state):
                return [value(self.given(state))]
            case rules.Region():
                return self._region(ground)
            case rules.Combination():
                return [value(self._combined(ground))]
            case rules.Part(source):
                return self.parts(value(self.source(source)), NONNEGATIVE, NONPOSITIVE)
            case rules.Tight(source, reason):
                self.roots.judge.sign(reason)
                self.require([value(self.source(source))], expression_of(reason, self.orbit.setting.theorem))
                return self._defined(self.roots.of_reason(reason))
            case rules.Differentiate(source):
                return [value(self.orbit.along_cohorts(self.source(source)))]
            case rules.OverAges(source, weight):
                return [
                    value(Integral(multiply(weight, self.source(source)), self.orbit.age, ZERO, INFINITY))
                ]
            case rules.Shift(source, time):
                lag = self.orbit.algebra.nested(value(subtract(time, TIME)))
                moving = self.orbit.algebra.varying | self.orbit.algebra.time.atoms
                demand(moving.isdisjoint(lag), "a shift is not by a fixed time")
                return [value(at_time(self.source(source), time))]
            case rules.Memory():
                self._memory(ground, zero)
            case rules.Decay():
                self._decay(ground, zero)
            case rules.Exchange(states):
                return self._exchange(states)
            case rules.Cohorts():
                return [self._cohorts(ground)]
            case rules.Suppose(steps):
                self._suppose(steps, zero)
        return [value(zero)]

    def _defined(self, trees: list[Expr]) -> list[Poly]:
        values = []
        for tree in trees:
            try:
                values.append(self.orbit.value(tree))
            except ArithmeticError:
                continue
        return values

    def given(self, state: str) -> Expr:
        equation = self.orbit.setting.equations.get(state)
        if equation is None or equation.kind == "ode":
            raise Rejected(f"{state} has no renewal equation and no boundary condition")
        return subtract(
            State(state, TIME, ZERO if equation.age else None), equation.boundary or equation.right
        )

    def _region(self, ground: rules.Region) -> list[Poly]:
        hypotheses = self.orbit.setting.theorem.hypotheses
        demand(0 <= ground.index < len(hypotheses), "there is no such hypothesis")
        condition = hypotheses[ground.index]
        demand(
            0 <= ground.part < len(condition.relations) and not condition.variables, "there is no such region"
        )
        relation = condition.relations[ground.part]
        value = self.orbit.value(margin(relation))
        is_equality = isinstance(relation, Comparison) and relation.operator == "="
        return [value] if is_equality else self.parts(value, NONPOSITIVE)

    def _combined(self, ground: rules.Combination) -> Expr:
        demand(len(ground.sources) == len(ground.multipliers), "each source needs one multiplier")
        return add(*map(multiply, ground.multipliers, map(self.source, ground.sources)))

    def parts(self, poly: Poly, *signs: Sign) -> list[Poly]:
        """The parts of the numerator, by their states, if all have one of these signs."""
        algebra = self.orbit.algebra
        parts = [part.scaled(key) for key, part in poly.collect(algebra.varying.__contains__).items()]
        total = Sign.total(map(algebra.sign, parts))
        return parts if any(map(total.within, signs)) else []

    def _memory(self, ground: rules.Memory, zero: Expr) -> None:
        """Were u positive on an interval, some t would lay that interval over the weight's mass."""
        orbit, name = self.orbit, ground.variable
        demand(name != TIME.name and name not in free_names(zero), "the variable of a memory is not new")
        mass = Integral(ground.weight, name, ground.low, ground.high)
        demand(
            free_names(mass).isdisjoint((TIME.name, orbit.age)) and not has_state(mass),
            "the weight is not fixed",
        )
        demand(orbit.algebra.sign(orbit.value(mass)).within(NONZERO), "the weight may have no mass")
        inner = orbit.under_integral(name, ground.low, ground.high)[0]
        inner.required(ground.weight, NONNEGATIVE)
        inner.required(ground.factor, POSITIVE)
        orbit.required(zero, NONNEGATIVE)
        body = multiply(ground.weight, ground.factor, at_time(zero, subtract(TIME, Symbol(name))))
        self.require([orbit.value(self.source(ground.source))], Integral(body, name, ground.low, ground.high))

    def _decay(self, ground: rules.Decay, zero: Expr) -> None:
        orbit, algebra = self.orbit, self.orbit.algebra
        demand(
            is_bounded(algebra, orbit.value(zero)) and orbit.age not in free_names(zero),
            "what decays is not a polynomial in the states",
        )
        # A negative rate would exclude the other solutions only because they run off to infinity.
        demand(stays_positive(algebra, orbit.value(ground.rate)), "the rate may be negative, or come near 0")
        gap = subtract(
            add(self.orbit.along_cohorts(zero), multiply(ground.rate, zero)), self._combined(ground.rest)
        )
        demand(algebra.is_zero(orbit.value(gap)), "the equation of decay does not hold")

    def _exchange(self, states: tuple[str, ...]) -> list[Poly]:
        """u' = A*u, where A is constant, nonnegative off the diagonal, and has negative column sums."""
        orbit, algebra, equations = self.orbit, self.orbit.algebra, self.orbit.setting.equations
        are_free = all(
            s in equations and equations[s].kind == "ode" and not orbit.is_replaced(s) for s in states
        )
        demand(are_free and len(set(states)) == len(states), "an exchange is among distinct ordinary states")
        rests = {state: orbit.value(equations[state].right) for state in states}
        gaps = {state: orbit.value(subtract(self.present(state), self.steady(state))) for state in states}
        for state, gap in gaps.items():
            (own,) = orbit.value(self.present(state)).atoms
            column = {
                row: rest.powers_of(own).get(1, NIL) for row, rest in rests.items() if own in rest.atoms
            }
            demand(
                all(is_fixed(algebra, i) for rate in column.values() for i in rate.atoms),
                "a rate is not constant",
            )
            flows = Sign.total(algebra.sign(rate) for row, rate in column.items() if row != state)
            demand(flows.within(NONNEGATIVE), "a transfer may be negative")
            demand(algebra.sign(Poly.total(column.values())) is NEGATIVE, "a state may lose no members")
            rests |= {row: rests[row] - rate * gap for row, rate in column.items()}
        demand(all(map(algebra.is_zero, rests.values())), "the states have other inputs")
        return list(gaps.values())

    def _cohorts(self, ground: rules.Cohorts) -> Poly:
        """Each cohort solves the steady profile's initial value problem, which has one solution."""
        orbit, algebra = self.orbit, self.orbit.algebra
        equation = orbit.setting.equations.get(ground.state)
        if equation is None or equation.age is None:
            raise Rejected(f"{ground.state} is not a density")
        newborn = subtract(State(ground.state, TIME, ZERO), Steady(ground.state, ZERO))
        self.require([orbit.value(self.source(ground.source))], newborn)
        present = self.present(ground.state)
        right = substitute(equation.right, {equation.age: Symbol(orbit.age)})
        density, steady = orbit.value(present), orbit.value(self.steady(ground.state))
        own = density.as_atom()
        powers = orbit.value(right).powers_of(own) if own is not None else {-1: density}
        demand(
            all(k in range(9) and not algebra.varies(c) for k, c in powers.items()), "a rate is not steady"
        )
        slope = ZERO if ground.state in orbit.setting.fixed else at_equilibrium(right)
        gap = Poly.total(c * steady ** int(k) for k, c in powers.items()) - orbit.value(slope)
        demand(algebra.is_zero(gap), "the rates are not those of the equilibrium")
        return density - steady

    def _suppose(self, steps: tuple[Deduction, ...], zero: Expr) -> None:
        demand(self.orbit.age not in free_names(zero), "a supposition is about one age")
        inner = replace(self, supposed=zero)
        for step in steps:
            inner = inner.after(step)
        demand(inner.is_absurd(), "a supposition leads to no absurdity")

    def is_absurd(self) -> bool:
        if self.supposed is not None and self.orbit.algebra.is_zero(self.orbit.value(self.supposed)):
            return True
        return bool(self.zeros) and self.suspects(self.orbit.value(self.zeros[-1])) == set()

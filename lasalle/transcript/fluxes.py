"""The papers' ways of putting the steady-state equation into the derivative of a part without memory.

A rate term is written as its value at the equilibrium, its flux, times a ratio that is 1 there; or as its
deviation from that value. Nothing here is trusted: the checker confirms each form before it is shown.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from lasalle.transcript.gathering import Term, gathered, multiplied_out, term_of
from symbolic.checker.derivative import slope_at
from symbolic.statement.build import add, multiply, negate, number, subtract
from symbolic.statement.expressions import (
    ONE,
    TIME,
    ZERO,
    Expr,
    Integral,
    Named,
    Negation,
    Product,
    Quotient,
    State,
    Sum,
    Symbol,
)
from symbolic.statement.model import Model, Theorem
from symbolic.statement.trees import at_equilibrium, free_names, has_state, rebuild, walk

_PLACEHOLDER = Symbol("(state)")
_MOST_TERMS = 200
_MINUS = Term(Fraction(-1))


@dataclass(frozen=True)
class RateTerm:
    """A product, perhaps under the integral sign of `measure`."""

    term: Term
    measure: Integral | None = None

    def flux(self) -> Term:
        constant, moving = self.term.split()
        return constant.times(_resting(moving))

    def ratio(self) -> Term:
        moving = self.term.split()[1]
        return moving.times(_resting(moving), -1)

    def integrated(self, body: Expr) -> Expr:
        over = self.measure
        return body if over is None else Integral(body, over.variable, over.low, over.high)


@dataclass(frozen=True)
class Weighted:
    """A part of the functional in one state, with slope weight*(1 - inverse)."""

    state: State
    weight: Term
    inverse: Term
    rates: tuple[RateTerm, ...]  # those that do not vanish at the equilibrium
    vanishing: tuple[RateTerm, ...]

    def derivative(self) -> Expr:
        """The steady-state equation is subtracted: once if that removes a constant inflow, and otherwise
        times the state's own ratio, which removes its linear losses."""
        has_inflow = any(not rate.ratio().powers for rate in self.rates)
        base = Term() if has_inflow else RateTerm(term_of(self.state)).ratio()
        groups: dict[tuple[Expr, Integral | None], list[RateTerm]] = {}
        for rate in self.rates:
            if rate.ratio().powers != base.powers:
                groups.setdefault((rate.ratio().fraction(), rate.measure), []).append(rate)
        rest = add(*(rate.integrated(rate.term.tree()) for rate in self.vanishing))
        slope = multiply(self.weight.tree(), add(ONE, negate(self.inverse.fraction())))
        return add(*(self._line(rates, base) for rates in groups.values()), multiply(slope, gathered(rest)))

    def _line(self, rates: list[RateTerm], base: Term) -> Expr:
        ratio, is_loss = rates[0].ratio(), rates[0].term.size < 0
        first, second = (base, ratio) if is_loss else (ratio, base)
        gains, losses = (first, second.times(self.inverse)), (second, first.times(self.inverse))
        added = sorted((gain.fraction() for gain in gains), key=lambda gain: gain is not ONE)
        bracket = add(
            *([number(2)] if added == [ONE, ONE] else added), *(negate(t.fraction()) for t in losses)
        )
        flux = add(*(rate.flux().times(_MINUS if is_loss else Term()).tree() for rate in rates))
        coefficient = self.weight.times(term_of(flux))
        if (measure := rates[0].measure) is None:
            return multiply(coefficient.tree(), bracket)
        outside, inside = coefficient.split(lambda factor: measure.variable in free_names(factor))
        return multiply(outside.tree(), rates[0].integrated(multiply(inside.tree(), bracket)))


def slope(part: Expr, state: State, model: Model) -> Expr:
    """The derivative of a part without memory in one of its states."""

    def freed(node: Expr) -> Expr:
        if node is state:
            return _PLACEHOLDER
        if not has_state(node):
            return node
        return freed(node.body) if isinstance(node, Named) else rebuild(node, freed)

    return gathered(slope_at(freed(part), _PLACEHOLDER.name, state, model, set()))


def present_states(part: Expr) -> list[State]:
    """The states of a part without memory or age, and none for any other part."""
    states = [node for node in walk(part) if isinstance(node, State)]
    return states if all(state.time is TIME and state.age is None for state in states) else []


def right_side(state: State, model: Model) -> Expr:
    return model.equations[model.states.index(state.name)].right


def weighted(part: Expr, theorem: Theorem) -> list[Weighted]:
    """One for each state of the part; none unless each slope has that shape."""
    found = []
    for state in present_states(part):
        weight, moving = term_of(slope(part, state, theorem.model)).split()
        match moving.tree():
            case Sum((one, Negation(inverse))) if one is ONE:
                terms = _rate_terms(right_side(state, theorem.model))
                vanishing = tuple(rate for rate in terms if _vanishes(rate, theorem))
                rates = tuple(rate for rate in terms if rate not in vanishing)
                found.append(Weighted(state, weight, term_of(inverse), rates, vanishing))
            case _:
                return []
    return found


def in_deviations(slope: Expr, right: Expr, states: Sequence[State], theorem: Theorem) -> Expr:
    """slope*right, with its value at the equilibrium taken from each rate term, as squares call for.
    A state that is a factor of its whole equation goes over to the slope first."""
    rates = _rate_terms(right)
    if len(states) == 1 and all(rate.term.powers.get(states[0], 0) > 0 for rate in rates):
        if states[0].name in _zeros(theorem):
            return multiply(slope, right)
        rates = _scaled(rates, Term(powers={states[0]: -1}))
        weight, moving = term_of(slope).split()
        slope = multiply(weight.tree(), multiplied_out(multiply(moving.tree(), states[0])))
    changes = []
    for rate in rates:
        constant, moving = rate.term.split()
        if moving.powers:
            resting = ZERO if _vanishes(rate, theorem) else _resting(moving).fraction()
            changes.append(
                gathered(rate.integrated(multiply(constant.tree(), subtract(moving.fraction(), resting))))
            )
    whole = multiply(slope, add(*changes))
    return gathered(whole) if len(changes) == 1 else whole


def _zeros(theorem: Theorem) -> set[str]:
    return (
        {name for name, value in theorem.equilibrium.fixed if value is ZERO} if theorem.equilibrium else set()
    )


def _vanishes(rate: RateTerm, theorem: Theorem) -> bool:
    nodes = walk(*rate.term.powers)
    return not _zeros(theorem).isdisjoint(node.name for node in nodes if isinstance(node, State))


def _resting(moving: Term) -> Term:
    resting = Term()
    for factor, exponent in moving.powers.items():
        resting = resting.times(Term(powers={at_equilibrium(factor): exponent}))
    return resting


def _rate_terms(node: Expr) -> list[RateTerm]:
    match node if has_state(node) else None:
        case Sum(terms):
            return [rate for term in terms for rate in _rate_terms(term)]
        case Named(_, _, body):
            return _rate_terms(body)
        case Negation(operand):
            return _scaled(_rate_terms(operand), _MINUS)
        case Quotient(numerator, denominator):
            return _scaled(_rate_terms(numerator), Term().times(term_of(denominator), -1))
        case Product((first, *others)):
            pairs = list(product(_rate_terms(first), _rate_terms(multiply(*others))))
            if len(pairs) <= _MOST_TERMS and not any(a.measure and b.measure for a, b in pairs):
                return [RateTerm(a.term.times(b.term), a.measure or b.measure) for a, b in pairs]
        case Integral(body, _, low, high) as integral if not has_state(low) and not has_state(high):
            inner = _rate_terms(body)
            if not any(rate.measure for rate in inner):
                return [RateTerm(rate.term, integral) for rate in inner]
    return [RateTerm(term_of(node))]


def _scaled(rates: list[RateTerm], factor: Term) -> list[RateTerm]:
    return [RateTerm(rate.term.times(factor), rate.measure) for rate in rates]

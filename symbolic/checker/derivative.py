"""The project's one differentiator. It works on trees and uses no equilibrium identity."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction

from symbolic.algebra.budget import NODE, budget
from symbolic.statement.build import add, divide, multiply, negate, number, subtract
from symbolic.statement.expressions import (
    ONE,
    TIME,
    ZERO,
    Apply,
    Call,
    Derivative,
    Expr,
    Infinity,
    Integral,
    Named,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Rate,
    State,
    Steady,
    Sum,
    Symbol,
)
from symbolic.statement.model import Model
from symbolic.statement.trees import (
    at_equilibrium,
    children,
    free_names,
    fresh_name,
    has_state,
    substitute,
    summands,
    unnamed,
    walk,
)

VANISHES_AT_INFINITY = "boundary terms at infinity are zero: the integrands tend to 0 there"
SPLITS_AT_INFINITY = "each term of an integrand of V is integrable by itself, and tends to 0 at infinity"


class NotDifferentiable(ValueError):
    """Names the construct whose derivative the model does not give."""


def along_solutions(expression: Expr, model: Model, assumed: set[str]) -> Expr:
    return _Derivation(model, {TIME.name: Fraction(1)}, assumed).of(expression)


def slope_at(body: Expr, variable: str, point: Expr, model: Model, assumed: set[str]) -> Expr:
    """d(body)/d(variable) at variable = point."""
    # An equation of the model may enter the derivative, and must not mistake the variable for a parameter.
    name = fresh_name(variable, (free_names(body) - {variable}) | _names_in(model))
    slope = _Derivation(model, {name: Fraction(1)}, assumed).of(substitute(body, {variable: Symbol(name)}))
    return substitute(slope, {name: point})


def _names_in(model: Model) -> set[str]:
    return {TIME.name, *(parameter.name for parameter in model.parameters)}


class _Derivation:
    """The derivative in the direction in which each named symbol moves at a constant speed."""

    def __init__(self, model: Model, speeds: Mapping[str, Fraction], assumed: set[str]) -> None:
        self.model = model
        self.speeds = speeds
        self.assumed = assumed
        self.equations = {equation.state: equation for equation in model.equations}
        self.done: dict[Expr, Expr] = {}

    def of(self, node: Expr) -> Expr:
        result = self.done.get(node)
        if result is None:
            budget.spend(3 * NODE)  # with the nodes that it builds
            result = self.done[node] = self._rule(node)
        return result

    def _rule(self, node: Expr) -> Expr:
        match node:
            case Product(factors):
                rates = [
                    (i, rate) for i, factor in enumerate(factors) if (rate := self.of(factor)) is not ZERO
                ]
                budget.spend(len(rates) * len(factors))
                return add(*(multiply(*factors[:i], rate, *factors[i + 1 :]) for i, rate in rates))
            case Quotient(top, bottom):
                rise, fall = self.of(top), self.of(bottom)
                first = ZERO if rise is ZERO else divide(rise, bottom)
                return first if fall is ZERO else subtract(first, multiply(node, divide(fall, bottom)))
            case Symbol(name):
                return number(self.speeds.get(name, 0))
            case Number() | Infinity() | Steady(_, None):
                return ZERO
            case Sum(terms):
                return add(*map(self.of, terms))
            case Negation(operand):
                return negate(self.of(operand))
            case Named(_, _, body):
                return self.of(body)
            case Power():
                return self._power(node)
            case Apply():
                return self._builtin(node)
            case Call():
                return self._call(node)
            case State():
                return self._state(node)
            case Steady(name, Expr() as age):
                return multiply(at_equilibrium(self._transport(name, TIME, age)), self.of(age))
            case Integral():
                return self._integral(node)
            case Derivative(body, variable, point):
                return self.of(slope_at(body, variable, point, self.model, self.assumed))
            case Rate(operand):
                # A point put in for a variable would wrongly be differentiated along with the operand.
                if not free_names(operand).isdisjoint(self.speeds.keys() - {TIME.name}):
                    raise NotDifferentiable("a time derivative holds a variable of another derivative")
                return self.of(along_solutions(operand, self.model, self.assumed))
        raise NotDifferentiable(f"no rule for {type(node).__name__}")

    def _power(self, node: Power) -> Expr:
        base, exponent = node.base, node.exponent
        lowered = number(exponent.value - 1) if isinstance(exponent, Number) else subtract(exponent, ONE)
        return add(
            multiply(exponent, base if lowered is ONE else Power(base, lowered), self.of(base)),
            multiply(node, Apply("ln", base), self.of(exponent)),
        )

    def _builtin(self, node: Apply) -> Expr:
        inner = node.argument
        rate = self.of(inner)
        if rate is ZERO:
            return ZERO
        match node.function:
            case "ln":
                return divide(rate, inner)
            case "exp":
                return multiply(node, rate)
            case "sqrt":
                return divide(rate, multiply(number(2), node))
        flipped = Quotient(inner.denominator, inner.numerator) if isinstance(inner, Quotient) else None
        return multiply(subtract(ONE, flipped or Quotient(ONE, inner)), rate)

    def _call(self, node: Call) -> Expr:
        rates = [
            (place, rate) for place, x in enumerate(node.arguments, 1) if (rate := self.of(x)) is not ZERO
        ]
        if rates and any(own.name == node.name and own.is_kernel for own in self.model.functions):
            raise NotDifferentiable(f"the kernel {node.name} need not be differentiable")
        if rates and node.partials:
            self.assumed.add(f"{node.name} has continuous derivatives of order {len(node.partials) + 1}")
        return add(
            *(
                multiply(Call(node.name, node.arguments, tuple(sorted((*node.partials, place)))), rate)
                for place, rate in rates
            )
        )

    def _state(self, node: State) -> Expr:
        speed = self._speed(node.time)
        if node.age is not None and self._speed(node.age) != speed:
            raise NotDifferentiable(f"{node.name} has a derivative only under an integral over its age")
        if not speed:
            return ZERO
        if node.time is not TIME:
            raise NotDifferentiable(f"a past value of {node.name} outside an integral has no derivative")
        if node.age is not None:
            return multiply(number(speed), self._transport(node.name, node.time, node.age))
        equation = self.equations[node.name]
        if equation.kind == "renewal":
            raise NotDifferentiable(f"{node.name} obeys a renewal equation, which gives it no derivative")
        return multiply(number(speed), equation.right)

    def _transport(self, name: str, time: Expr, age: Expr) -> Expr:
        equation = self.equations[name]
        return substitute(equation.right, {TIME.name: time, equation.age or "": age})

    def _speed(self, affine: Expr) -> Fraction:
        return _constant(self.of(affine))

    def _integral(self, node: Integral) -> Expr:
        """Terms of an integrand go apart only if some need integration by parts and others do not."""
        terms, span = summands(node.body), (node.variable, node.low, node.high)
        if len({_moving_state(term, node.variable) is None for term in terms}) == 1:
            return self._leibniz(node.body, *span)
        if is_improper(node):
            # x(t - tau) - x* may tend to 0 where neither term does, so they stay together if they can.
            with suppress(NotDifferentiable):
                return self._leibniz(node.body, *span)
            self.assumed.add(SPLITS_AT_INFINITY)
        return add(*(self._leibniz(term, *span) for term in terms))

    def _leibniz(self, body: Expr, variable: str, low: Expr, high: Expr) -> Expr:
        """Leibniz's rule, with the variable drifting so that x(t - tau) stands still, or so that
        s(t, a) follows its cohort. A drift is an integration by parts."""
        taken = _names_in(self.model) | set(self.speeds)
        if variable in taken:
            renamed = fresh_name(variable, taken | free_names(body))
            body, variable = substitute(body, {variable: Symbol(renamed)}), renamed
        drift = self._drift(body, variable)
        inner = _Derivation(self.model, {**self.speeds, variable: drift}, self.assumed).of(body)
        ends = []
        for limit in (low, high):
            speed = subtract(self.of(limit), number(drift))
            if is_infinite(limit):
                if drift:
                    self.assumed.add(VANISHES_AT_INFINITY)
                speed = ZERO
            if has_state(limit):
                self._assume_continuous(body, variable)
            ends.append(multiply(substitute(body, {variable: limit}), speed))
        return add(ends[1], negate(ends[0]), ZERO if inner is ZERO else Integral(inner, variable, low, high))

    def _assume_continuous(self, body: Expr, variable: str) -> None:
        """The slope of a measurable function's integral is that function only almost everywhere."""
        called = {node.name for node in walk(body) if isinstance(node, Call) and variable in free_names(node)}
        for function in self.model.functions:
            if function.is_kernel and function.name in called:
                self.assumed.add(f"the kernel {function.name} is continuous")

    def _drift(self, body: Expr, variable: str) -> Fraction:
        state = _moving_state(body, variable)
        if state is None:
            return Fraction(0)
        fixed = state.time if state.age is None else subtract(state.time, state.age)
        own = _Derivation(self.model, {variable: Fraction(1)}, self.assumed)._speed(fixed)
        outer = _Derivation(self.model, {**self.speeds, variable: Fraction(0)}, self.assumed)._speed(fixed)
        return -outer / own if own else Fraction(0)


def is_improper(node: Expr) -> bool:
    return isinstance(node, Integral) and (is_infinite(node.low) or is_infinite(node.high))


def is_infinite(limit: Expr) -> bool:
    """A limit that only holds an integral to infinity, such as a mean delay, is finite."""
    if isinstance(limit, Sum | Negation | Named):
        return any(map(is_infinite, children(limit)))
    return isinstance(limit, Infinity)


def _moving_state(body: Expr, variable: str) -> State | None:
    """A state whose time or age depends on the variable. Any choice of drift is sound."""
    states = (node for node in walk(body) if isinstance(node, State))
    return next((state for state in states if variable in free_names(state) <= free_names(body)), None)


def _constant(node: Expr) -> Fraction:
    match unnamed(node):
        case Number(value):
            return value
        case Negation(operand):
            return -_constant(operand)
        case Sum(terms):
            return sum(map(_constant, terms), Fraction(0))
        case Product((first, *rest)):
            return _constant(first) * _constant(multiply(*rest))
        case Quotient(top, bottom) if _constant(bottom):
            return _constant(top) / _constant(bottom)
    raise NotDifferentiable("a time or an age must move at a constant speed")

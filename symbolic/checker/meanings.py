"""From trees to the normal form, under one theorem. Whatever has a value here is defined."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from symbolic.algebra.atoms import Atom
from symbolic.algebra.budget import NODE, TooLarge, budget
from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, Sign
from symbolic.checker.continuity import require_continuous_slope, require_continuous_weights
from symbolic.checker.derivative import along_solutions, is_infinite, slope_at
from symbolic.checker.rejection import Rejected
from symbolic.checker.shapes import shape_sign
from symbolic.checker.states import state_value, steady_value
from symbolic.statement.expressions import (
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
from symbolic.statement.model import Model, Theorem
from symbolic.statement.trees import free_names, substitute, unnamed

_LEAVES = frozenset((Symbol, Steady, State))
MAX_EXPONENT = 1000
INTEGRALS_CONVERGE = "the integrals in the derivation converge, and may be differentiated under the sign"


class Setting:
    """What all scopes of one theorem share."""

    def __init__(self, theorem: Theorem, algebra: Algebra) -> None:
        self.theorem = theorem
        self.algebra = algebra
        self.assumed: set[str] = set()
        model = theorem.model
        self.equations = {equation.state: equation for equation in model.equations}
        self.fixed = dict(theorem.equilibrium.fixed) if theorem.equilibrium else {}
        self.symbol_signs = {p.name: NONNEGATIVE if p.may_be_zero else POSITIVE for p in model.parameters}
        self.state_signs = dict.fromkeys(self.equations, POSITIVE)
        # With no inflow a density is 0 at age 0, and positive only from there on.
        self.without_inflow = {e.state for e in model.equations if e.boundary and unnamed(e.boundary) is ZERO}
        self.arities = {function.name: len(function.variables) for function in model.functions}
        self.kernels = {function.name for function in model.functions if function.is_kernel}
        self.unfolding: set[tuple[str, str]] = set()  # guards definitions that refer to themselves
        for function in model.functions:
            sign = NONNEGATIVE if function.is_kernel else POSITIVE
            algebra.patterns.append((Atom("call", function.name), (None,) * len(function.variables), sign))


class Scope:
    """Gives values and signs to trees, in which some names are bound."""

    def __init__(self, setting: Setting, bound: Mapping[str, Poly] | None = None) -> None:
        self.setting = setting
        self.algebra = setting.algebra
        self.bound = dict(bound or {})
        self._values: dict[Expr, Poly] = {}
        self._signs: dict[Expr, Sign] = {}

    def binding(self, values: Mapping[str, Poly]) -> Scope:
        return Scope(self.setting, {**self.bound, **values})

    def afresh(self, values: Mapping[str, Poly]) -> Scope:
        """A scope in which only these names are bound."""
        return Scope(self.setting, values)

    def forget(self) -> None:
        """Drop remembered values, as an atom has been eliminated."""
        self._values.clear()

    def value(self, node: Expr) -> Poly:
        result = self._values.get(node)
        if result is None:
            budget.spend(NODE)
            result = self._values[node] = self._evaluate(node)
        return result

    def required(self, node: Expr, needed: Sign) -> Poly:
        poly = self.value(node)
        if not self.sign(node).within(needed):
            self.algebra.require(poly, needed)
        self.algebra.learn(poly, self.sign(node) & needed)
        return poly

    def _evaluate(self, node: Expr) -> Poly:
        algebra, setting = self.algebra, self.setting
        match node:
            case Product(factors) if _LEAVES.issuperset(map(type, factors)):
                return algebra.product(map(self.value, factors))
            case Product() | Quotient():
                return algebra.product(self._factors(node, inverted=False))
            case Sum(terms):
                return algebra.total(map(self.value, terms))
            case Symbol(name):
                return self._symbol(name)
            case Number(value):
                return Poly.constant(value)
            case Negation(operand):
                return -self.value(operand)
            case Named(_, _, body):
                return self.value(body)
            case State():
                return self._state(node)
            case Steady():
                return steady_value(self, node)
            case Apply("exp", argument):
                return algebra.exp(algebra.from_origin(self.value(argument)))
            case Apply("sqrt", argument):
                return self._power(argument, Poly.constant(Fraction(1, 2)))
            case Apply(function, argument):
                inner = self.required(argument, POSITIVE)
                log = algebra.log_size(inner)
                return log if function == "ln" else Poly.total((inner, -UNIT, -log))
            case Power(base, exponent):
                return self._power(base, self.value(exponent))
            case Call(name, arguments, partials) if setting.arities.get(name) == len(arguments):
                return algebra.call(name, tuple(self.required(x, NONNEGATIVE) for x in arguments), partials)
            case Integral():
                inner_scope, variable, direction = self.under_integral(node.variable, node.low, node.high)
                return algebra.integrate(inner_scope.value(node.body), variable).scaled(factor=direction)
            case Derivative():
                return self._slope(node)
            case Rate(operand):
                # A rule may put a state in for a bound variable, and it would be differentiated too.
                if not self.bound.keys().isdisjoint(free_names(operand)):
                    raise Rejected("a time derivative holds a bound variable")
                self.require_defined(operand)
                require_continuous_weights(self, operand)
                return self.value(self.rate(operand))
        raise Rejected(f"{type(node).__name__} has no meaning here")

    def rate(self, node: Expr) -> Expr:
        return along_solutions(node, self._model(), self.setting.assumed)

    def _slope(self, node: Derivative) -> Poly:
        algebra, setting = self.algebra, self.setting
        height = self.value(substitute(node.body, {node.variable: node.point}))
        slope = self.value(slope_at(node.body, node.variable, node.point, self._model(), setting.assumed))
        require_continuous_slope(self, node)
        for index in algebra.nested(slope) - algebra.nested(height):
            # The slope of a measurable function's integral is that function only almost everywhere.
            if (atom := algebra.atoms[index]).kind == "call" and atom.name in setting.kernels:
                setting.assumed.add(f"the kernel {atom.name} is continuous")
        return slope

    def _model(self) -> Model:
        """The model, whose equations a derivative brings into this scope."""
        if not self.bound.keys().isdisjoint(self.setting.symbol_signs):
            raise Rejected("a derivative is taken where a parameter's name is bound")
        return self.setting.theorem.model

    def require_defined(self, node: Expr) -> None:
        """As `value`, but without multiplying out the outer sums and products."""
        budget.spend(NODE // 4)
        if node in self._values:
            return
        match node:
            case Sum(parts) | Product(parts):
                for part in parts:
                    self.require_defined(part)
            case Named(_, _, inner) | Negation(inner):
                self.require_defined(inner)
            case _:
                self.value(node)

    def _factors(self, node: Expr, *, inverted: bool) -> Iterator[Poly]:
        budget.spend(NODE // 4)
        match node:
            case Product(factors):
                for factor in factors:
                    if not inverted and type(factor) in _LEAVES:
                        yield self.value(factor)
                    else:
                        yield from self._factors(factor, inverted=inverted)
            case Quotient(top, bottom):
                if inverted:
                    self.required(bottom, NONZERO)
                yield from self._factors(top, inverted=inverted)
                yield from self._factors(bottom, inverted=not inverted)
            case Named(_, _, body):
                yield from self._factors(body, inverted=inverted)
            case _:
                yield self._inverse(node) if inverted else self._factor(node)

    def _factor(self, node: Expr) -> Poly:
        if not isinstance(node, Sum):
            return self.value(node)
        key = Product((node,))
        if key not in self._values:
            self._values[key] = self.algebra.folded(self.value(node))
        return self._values[key]

    def _inverse(self, node: Expr) -> Poly:
        key = Power(node, _MINUS_ONE)
        if key not in self._values:
            poly = self.value(node)
            self.algebra.learn(poly, self.sign(node))
            self._values[key] = self.algebra.inverse(poly, known_nonzero=self.sign(node).within(NONZERO))
        return self._values[key]

    def _power(self, base: Expr, exponent: Poly) -> Poly:
        algebra, whole = self.algebra, exponent.as_number()
        if whole is not None and not -MAX_EXPONENT <= whole <= MAX_EXPONENT:
            raise TooLarge(f"an exponent is larger than the limit of {MAX_EXPONENT}")
        if whole is not None and whole.denominator == 1:
            poly = self._inverse(base) if whole.numerator < 0 else self.value(base)
            return algebra.product([poly ** abs(whole.numerator)])
        if algebra.is_zero(self.value(base)):
            algebra.require(exponent, POSITIVE)
            return NIL
        return algebra.exp(exponent * algebra.log_size(self.required(base, POSITIVE)))

    def _symbol(self, name: str) -> Poly:
        if name in self.bound:
            return self.bound[name]
        if name == TIME.name:
            return self.algebra.time
        if name not in self.setting.symbol_signs:
            raise Rejected(f"{name} is not a parameter")
        return self.algebra.value(Atom("symbol", name), self.setting.symbol_signs[name])

    def _state(self, node: State) -> Poly:
        return state_value(self, node)

    def limit(self, node: Expr) -> Poly:
        """The value of a limit of integration, which may be infinite."""
        match node:
            case Infinity():
                return self.algebra.infinity
            case Negation(operand):
                return -self.limit(operand)
            case Named(_, _, body):
                return self.limit(body)
            case Sum(terms) if sum(map(is_infinite, terms)) == 1:
                return self.algebra.limit(Poly.total(map(self.limit, terms)))
        return self.value(node)

    def under_integral(self, name: str, low_limit: Expr, high_limit: Expr) -> tuple[Scope, int, int]:
        """The scope of an integrand, its variable, and -1 if the limits were exchanged.

        The variable is changed to an age, so that all ways of writing a memory term agree.
        """
        algebra = self.algebra
        low, high = self.limit(low_limit), self.limit(high_limit)
        origin = None
        if algebra.time.atoms <= low.atoms | high.atoms:
            origin = algebra.time
        elif algebra.sign(low) is NEGATIVE and algebra.sign(high).within(NONPOSITIVE):
            origin = NIL
        if origin is not None:
            low, high = origin - high, origin - low
        low, high, direction = algebra.limit(low), algebra.limit(high), 1
        if algebra.orientation(low, high) is NEGATIVE or (algebra.varies(low) and not algebra.varies(high)):
            low, high, direction = high, low, -1
        self.setting.assumed.add(INTEGRALS_CONVERGE)
        variable = algebra.variable(name, low, high)
        point = Poly.atom(variable)
        return self.binding({name: point if origin is None else origin - point}), variable, direction

    def sign(self, node: Expr) -> Sign:
        """The sign that the shape of a defined tree shows, helped by the normal form."""
        sign = self._signs.get(node)
        if sign is None:
            budget.spend(NODE)
            sign = self._shape_sign(node)
            if not sign.is_strict and not (sign.is_one_sided and isinstance(node, Product | Named | Apply)):
                sign &= self.algebra.factored_sign(self.value(node))
            if sign.is_strict:
                self._signs[node] = sign
        return sign

    def _shape_sign(self, node: Expr) -> Sign:
        return shape_sign(self, node)


_MINUS_ONE = Number(Fraction(-1))

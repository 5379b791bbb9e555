"""The characteristic function, and two ways to a root with Re z > 0.

Identities in z are checked for real z > 0. Both sides are analytic, so they hold where Re z >= 0.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE
from symbolic.certificate.local import NegativeMinor, RealRoot
from symbolic.certificate.meaning import expression_of, margin, residual
from symbolic.certificate.proof import SteadyState
from symbolic.checker.continuity import is_continuous_in_states
from symbolic.checker.derivative import NotDifferentiable
from symbolic.checker.local.crossings import check_crossing
from symbolic.checker.local.linearisation import Linearisation
from symbolic.checker.local.matrices import Matrix, complement, determinant, hurwitz_minors
from symbolic.checker.local.premises import require_constant
from symbolic.checker.rejection import Rejected, demand
from symbolic.checker.rules import Judge
from symbolic.statement.build import add, multiply, power
from symbolic.statement.expressions import ONE, TIME, ZERO, Expr, Symbol
from symbolic.statement.relations import Comparison, sides
from symbolic.statement.trees import free_names, fresh_name, has_state, substitute

LINEARISED_INSTABILITY = (
    "the principle of linearised instability (a characteristic root with Re z > 0 "
    "makes the equilibrium unstable)"
)


def characteristic_matrix(judge: Judge, name: str) -> Matrix:
    """`name` is bound to z."""
    setting = judge.scope.setting
    for state in setting.fixed:
        judge.equal(residual(SteadyState(state), setting.theorem), ZERO, f"the equation of {state}")
    rights = [side for own in setting.equations.values() for side in (own.right, own.boundary or ZERO)]
    demand(is_continuous_in_states(judge.scope, *rights), "the equations may have no linearisation")
    return Linearisation(setting, judge.scope.bound[name]).matrix(setting.theorem.model.states)


def linear_parts(algebra: Algebra, poly: Poly, z: Poly) -> tuple[Poly, Poly] | None:
    """(a, b) if the poly is a + b*z."""
    (index,) = z.atoms
    powers = poly.powers_of(index)
    is_linear = set(powers) <= {0, 1} and index not in algebra.nested(*powers.values())
    return (powers.get(0, NIL), powers.get(1, NIL)) if is_linear else None


def is_lag(algebra: Algebra, poly: Poly, z: Poly) -> bool:
    """Whether it is a + b*z with a > 0 and b >= 0, whose modulus is at least a where Re z >= 0."""
    parts = linear_parts(algebra, poly, z)
    return (
        parts is not None
        and algebra.sign(parts[0]) is POSITIVE
        and algebra.sign(parts[1]).within(NONNEGATIVE)
    )


def reduced(judge: Judge, name: str, eliminated: Sequence[str]) -> Poly:
    """A function with the same roots in Re z >= 0 as the characteristic function."""
    return determinant(reduced_matrix(judge, name, eliminated))


def reduced_matrix(judge: Judge, name: str, eliminated: Sequence[str]) -> Matrix:
    algebra, matrix = judge.scope.algebra, characteristic_matrix(judge, name)
    for state in eliminated:
        pivot = matrix.get(state, {}).get(state, NIL)
        demand(is_lag(algebra, pivot, judge.scope.bound[name]), f"the entry of {state} may have a root")
        matrix = complement(matrix, state, algebra.inverse(pivot))
    return matrix


def monic(name: str, coefficients: Sequence[Expr]) -> Expr:
    require_constant(*coefficients, also=name)
    terms = enumerate(reversed((ONE, *coefficients)))
    return add(*(multiply(each, power(Symbol(name), n) if n else ONE) for n, each in terms))


def check_factors(judge: Judge, function: Poly, poles: Sequence[Expr], factors: Sequence[Expr]) -> None:
    """function * product(poles) = product(factors)."""
    algebra, value = judge.scope.algebra, judge.scope.value
    gap = algebra.product([function, *map(value, poles)]) - algebra.product(map(value, factors))
    demand(algebra.is_zero(gap), "the characteristic function is not this product")


def claimed_function(variable: str, right: Expr, judge: Judge) -> tuple[str, Expr]:
    """The claim's function, in a variable that hides no parameter."""
    name = fresh_name(
        variable, {TIME.name, *judge.scope.setting.symbol_signs, *(free_names(right) - {variable})}
    )
    return name, substitute(right, {variable: Symbol(name)})


def check_characteristic(variable: str, right: Expr, factor: Expr, judge: Judge) -> None:
    name, function = claimed_function(variable, right, judge)
    require_constant(factor, also=name)
    judge.scope.required(factor, NONZERO)
    inner = judge.for_all(name)
    check_factors(inner, reduced(inner, name, ()), (), (factor, function))


def check_real_root(proof: RealRoot, judge: Judge) -> None:
    inner = _unconstrained(judge).for_all(proof.variable)
    function = reduced(inner, proof.variable, proof.eliminated)
    check_factors(inner, function, (), (proof.cofactor, proof.crossing.function))
    check_crossing(proof.crossing, proof.variable, judge)


def check_negative_minor(proof: NegativeMinor, judge: Judge) -> None:
    """With every root in Re z <= 0, the coefficients and minors would be limits of positive ones."""
    name, algebra = proof.variable, judge.scope.algebra
    inner = _unconstrained(judge).for_all(name)
    (z,) = inner.scope.bound[name].atoms
    powers = inner.scope.value(proof.cofactor).powers_of(z)
    is_polynomial = all(n >= 0 and n.denominator == 1 for n in powers) and z not in algebra.nested(
        *powers.values()
    )
    demand(is_polynomial, "the cofactor is not a polynomial")
    for pole in proof.poles:
        judge.scope.required(pole, NONNEGATIVE)
    poles = [monic(name, [pole]) for pole in proof.poles]
    function = reduced(inner, name, proof.eliminated)
    check_factors(inner, function, poles, (proof.cofactor, monic(name, proof.coefficients)))
    demand(judge.sign(proof.reason) is POSITIVE, "a minor is not shown to be negative")
    shown = judge.scope.value(expression_of(proof.reason, judge.scope.setting.theorem))
    coefficients = [judge.scope.value(each) for each in proof.coefficients]
    tests = [*coefficients, *hurwitz_minors(coefficients)]
    demand(
        any(algebra.is_zero(test + shown) for test in tests), "what is negative is no coefficient or minor"
    )


def _unconstrained(judge: Judge) -> Judge:
    """A growing mode need not keep to a surface to which the states are confined."""
    algebra, rooms = judge.scope.algebra, list(_rooms(judge))
    # Two nonnegative quantities whose product is never positive leave no open set between them.
    pairs = (first * second for first, second in combinations([UNIT, *rooms], 2))
    demand(
        not any(algebra.sign(pair).within(NONPOSITIVE) for pair in pairs),
        "the states are confined to a surface",
    )
    judge.scope.setting.assumed.add(LINEARISED_INSTABILITY)
    return judge


def _rooms(judge: Judge) -> Iterator[Poly]:
    """What the regions make nonnegative, in factors. An equality leaves no room."""
    algebra = judge.scope.algebra
    for condition in judge.scope.setting.theorem.hypotheses:
        scope = judge.scope.binding({name: Poly.atom(algebra.variable(name)) for name in condition.variables})
        for relation in (own for own in condition.relations if any(map(has_state, sides(own)))):
            if isinstance(relation, Comparison) and relation.operator == "=":
                yield NIL
                continue
            with suppress(ArithmeticError, NotDifferentiable, Rejected):
                if algebra.varies(room := algebra.factored(scope.value(margin(relation)))):
                    yield room

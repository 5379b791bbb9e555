"""On random trees, the algebra and the differentiator agree with evaluation to 60 digits."""

import random
from fractions import Fraction

import mpmath
import pytest

from symbolic.algebra.fractions import Undefined
from symbolic.algebra.normal_form import Algebra
from symbolic.checker.derivative import along_solutions, slope_at
from symbolic.checker.steps import begin
from symbolic.language import parse
from symbolic.statement.build import number, subtract
from symbolic.statement.expressions import (
    TIME,
    ZERO,
    Apply,
    Call,
    Integral,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    State,
    Sum,
    Symbol,
)
from symbolic.statement.trees import substitute

mp = mpmath.mp.clone()
mp.dps = 60
(THEOREM,) = parse("""
parameters a, b
parameters nonnegative c
function f(x)
S' = a - b*S^2
theorem scope
claim a > 0
""").theorems
A, B, C, S = Symbol("a"), Symbol("b"), Symbol("c"), State("S", TIME, None)
EXPONENTS = [number(Fraction(text)) for text in ("2", "3", "-1", "-2", "1/2", "-3/2")]
BUILT_IN = {"ln": mp.ln, "exp": mp.exp, "sqrt": mp.sqrt, "g": lambda x: x - 1 - mp.ln(x)}
SEEDS = range(8)


def random_tree(rng, depth, leaves=(A, B, C, S)):
    if depth == 0 or rng.random() < 0.1:
        return rng.choice(leaves) if rng.random() < 0.8 else number(Fraction(rng.randint(1, 4), 2))
    first, second = (random_tree(rng, depth - 1, leaves) for _ in range(2))
    small = random_tree(rng, min(depth - 1, 1), leaves)
    return rng.choice(
        [
            *[Sum((first, second)), Product((first, second)), Quotient(first, second)] * 2,
            Sum((first, Negation(second))),
            Power(first, rng.choice([*EXPONENTS, A])),
            Apply(rng.choice(["ln", "sqrt", "g"]), first),
            Apply("exp", rng.choice([small, Negation(small)])),
            Call("f", (first,), ()),
        ]
    )


def rational(value):
    return mp.mpf(value.numerator) / value.denominator


def random_point(rng):
    point = {name: mp.mpf(rng.randint(200, 3000)) / 1009 for name in "abcS"}
    return point | ({"c": mp.zero} if rng.random() < 0.4 else {})


def concrete(x, partials):
    """f(x) = x/(1 + x^2), which is 0 at 0 and not monotone."""
    return (1 - x**2) / (1 + x**2) ** 2 if partials else x / (1 + x**2)


def integral(function, low, high):
    with mp.workdps(30):
        return mp.quad(function, [low, high], method="gauss-legendre")


def evaluate(node, point):
    """Straight from the tree, with none of the algebra."""
    match node:
        case Number(value):
            return rational(value)
        case Symbol(name) | State(name):
            return point[name]
        case Sum(terms):
            return mp.fsum(evaluate(term, point) for term in terms)
        case Product(factors):
            return mp.fprod(evaluate(factor, point) for factor in factors)
        case Negation(operand):
            return -evaluate(operand, point)
        case Quotient(top, bottom):
            return evaluate(top, point) / evaluate(bottom, point)
        case Power(base, exponent):
            return evaluate(base, point) ** evaluate(exponent, point)
        case Apply(function, argument):
            return BUILT_IN[function](evaluate(argument, point))
        case Call(_, (argument,), partials):
            return concrete(evaluate(argument, point), partials)
        case Integral(body, name, low, high):
            limits = evaluate(low, point), evaluate(high, point)
            return integral(lambda x: evaluate(body, point | {name: x}), *limits)


def read_off(algebra, poly, point):
    """The value of a normal form, by the table of atoms."""

    def atom_value(index):
        atom = algebra.atoms[index]
        match atom.kind:
            case "symbol" | "state":
                return point[atom.name]
            case "variable":
                return point[index]
            case "integral":
                (bound,) = atom.parts[0].atoms
                limits = (read_off(algebra, limit, point) for limit in algebra.atoms[bound].parts)
                return integral(lambda x: read_off(algebra, atom.parts[1], point | {bound: x}), *limits)
        inner = read_off(algebra, atom.parts[0], point)
        if atom.kind == "call":
            return concrete(inner, atom.marks)
        return inner if atom.kind == "sum" else mp.ln(abs(inner)) if atom.kind == "log" else mp.exp(inner)

    values = {index: atom_value(index) for index in poly.atoms}
    return mp.fsum(
        rational(size) * mp.fprod(values[index] ** rational(e) for index, e in monomial)
        for monomial, size in poly.terms.items()
    )


def close(first, second, digits=35):
    return mp.isfinite(first) and abs(first - second) <= mp.mpf(10) ** -digits * (1 + abs(first))


def defined_trees(rng, count, make=lambda rng: random_tree(rng, 3)):
    """Trees that the checker takes to be defined. They share a scope, so a sign learnt wrongly shows."""
    scope = begin(THEOREM, Algebra()).scope
    while count:
        tree = make(rng)
        try:
            poly = scope.value(tree)
        except Undefined:
            continue
        count -= 1
        yield scope, tree, poly


@pytest.mark.parametrize("seed", SEEDS)
def test_every_form_has_the_value_of_its_tree(seed):
    rng = random.Random(seed)
    for scope, tree, poly in defined_trees(rng, 60):
        algebra, point = scope.algebra, random_point(rng)
        value = evaluate(tree, point)
        assert not mp.im(value), tree
        for form in (poly, algebra.factored(poly), algebra.lowest_terms(poly), algebra.unfolded(poly)):
            assert close(value, read_off(algebra, form, point)), tree


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sign_holds_at_every_point(seed):
    rng, settled = random.Random(seed), 0
    for scope, tree, poly in defined_trees(rng, 60):
        sign = scope.sign(tree) & scope.algebra.factored_sign(poly)
        settled += sign.is_one_sided
        for _ in range(5):
            value = evaluate(tree, random_point(rng))
            is_rounding = abs(value) < 1e-50 and 0 in sign.value
            assert is_rounding or mp.sign(value) in sign.value, tree
    assert settled > 20


@pytest.mark.parametrize("seed", SEEDS)
def test_zero_is_seen_in_identities_and_nowhere_else(seed):
    def positive(rng):
        return Sum((A, Power(random_tree(rng, 2), number(2))))

    rng = random.Random(seed)
    for scope, tree, _ in defined_trees(rng, 15, lambda rng: Product((positive(rng), positive(rng)))):
        x, y = tree.factors
        for left, right in [
            (Sum((Quotient(x, y), Quotient(y, x))), Quotient(Sum((Product((x, x)), Product((y, y)))), tree)),
            (Apply("ln", tree), Sum((Apply("ln", x), Apply("ln", y)))),
            (Quotient(subtract(Product((x, x)), Product((y, y))), Sum((x, y))), subtract(x, y)),
        ]:
            assert scope.algebra.is_zero(scope.value(subtract(left, right))), left
            nudged = Sum((left, Negation(right), Quotient(number(Fraction(1, 10**40)), x)))
            assert not scope.algebra.is_zero(scope.value(nudged)), left
        if scope.algebra.is_zero(scope.value(subtract(x, y))):
            assert close(evaluate(x, point := random_point(rng)), evaluate(y, point))


@pytest.mark.parametrize("seed", SEEDS)
def test_substitution_in_a_tree_and_in_its_form_is_evaluation_elsewhere(seed):
    rng = random.Random(seed)
    for scope, tree, poly in defined_trees(rng, 40):
        algebra, point = scope.algebra, random_point(rng)
        value = rng.choice(
            [Sum((B, C)), Quotient(A, Sum((A, B))), Apply("sqrt", B), Apply("exp", Negation(A))]
        )
        expected = evaluate(tree, point | {"a": evaluate(value, point)})
        assert close(expected, evaluate(substitute(tree, {"a": value}), point)), tree
        try:
            form = algebra.substitute(poly, {scope.value(A).as_atom(): scope.value(value)})
        except Undefined:
            continue  # the sign of a function's argument may no longer show
        assert close(expected, read_off(algebra, form, point)), tree


def derivative(tree, point, name, step):
    above, below = (evaluate(tree, point | {name: point[name] + shift}) for shift in (step, -step))
    return (above - below) / (2 * step)


@pytest.mark.parametrize("seed", SEEDS)
def test_derivatives_are_limits_of_difference_quotients(seed):
    rng, step = random.Random(seed), mp.mpf(10) ** -20
    for _, tree, _ in defined_trees(rng, 40):
        point = random_point(rng) | {"c": mp.mpf(7) / 9}
        if not evaluate(tree, point):
            continue  # a root of 0 has no slope
        speed = point["a"] - point["b"] * point["S"] ** 2
        rate, slope = (
            along_solutions(tree, THEOREM.model, set()),
            slope_at(tree, "a", A, THEOREM.model, set()),
        )
        assert close(evaluate(rate, point), speed * derivative(tree, point, "S", step), 20), tree
        assert close(evaluate(slope, point), derivative(tree, point, "a", step), 20), tree


@pytest.mark.parametrize("seed", SEEDS)
def test_an_integral_keeps_its_value_its_sign_and_its_slope(seed):
    def smooth_integral(rng):
        v = Symbol("v")
        weight = rng.choice([v, Apply("exp", Product((Negation(A), v))), subtract(B, v), subtract(v, A)])
        body = Product((weight, random_tree(rng, 1, (A, S, Sum((B, v))))))
        return Integral(body, "v", *rng.sample([ZERO, A, B, S, Sum((A, B))], 2))

    rng = random.Random(seed)
    for scope, tree, poly in defined_trees(rng, 6, smooth_integral):
        point = random_point(rng)
        value, slope = evaluate(tree, point), slope_at(tree, "a", A, THEOREM.model, set())
        assert close(value, read_off(scope.algebra, poly, point), 15), tree
        assert mp.sign(mp.chop(value, 1e-25)) in scope.sign(tree).value, tree
        assert close(evaluate(slope, point), derivative(tree, point, "a", mp.mpf(10) ** -8), 10), tree

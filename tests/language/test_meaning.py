"""The trees and statements that text is read as."""

from fractions import Fraction

import pytest

from symbolic.language import parse, parse_expression
from symbolic.statement.expressions import (
    INFINITY,
    ONE,
    TIME,
    ZERO,
    Apply,
    Call,
    Derivative,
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
from symbolic.statement.model import Equation, Equilibrium, Parameter
from symbolic.statement.relations import Between, Comparison, Property, SameSign
from symbolic.statement.trees import free_names, unnamed

MODEL = """
parameters a, b, c, tau
function f(x, y)
S' = a - v
I' = v - b*I
let v = S*I
let w(t) = S(t)*I
let decay = exp(-tau)
let weight(tau) = decay*tau
let area(x) = int(x*s, s, 0, 1)
let h(S, I) = S*I^2
theorem any
  at endemic
  lyapunov V = S + I
"""
a, b, c, tau = map(Symbol, ("a", "b", "c", "tau"))
S, INFECTED = State("S", TIME, None), State("I", TIME, None)
TWO = Number(Fraction(2))
PAST = Sum((TIME, Negation(tau)))


def theorem_with(*lines):
    return parse(MODEL + "\n".join(lines)).theorems[0]


def read(text, *variables):
    return parse_expression(text, theorem_with(), variables)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a - b + c", Sum((a, Negation(b), c))),
        ("a*b/c", Quotient(Product((a, b)), c)),
        ("a/b*c", Product((Quotient(a, b), c))),
        ("a/b/c", Quotient(Quotient(a, b), c)),
        ("-a*b", Negation(Product((a, b)))),
        ("-a^2", Negation(Power(a, TWO))),
        ("a^b^c", Power(a, Power(b, c))),
        ("a^-b*c", Product((Power(a, Negation(b)), c))),
        ("a*-b", Product((a, Negation(b)))),
        ("1e-3", Number(Fraction(1, 1000))),
        ("0.1", Number(Fraction(1, 10))),
        ("log(a)", Apply("ln", a)),
        ("I(t - tau)", State("I", PAST, None)),
        ("S_star", Steady("S", None)),
        ("V'", Rate(Named("V", (), Sum((S, INFECTED))))),
        ("(g(S))'", Rate(Apply("g", S))),
        ("int(1, u, -inf, t)", Integral(ONE, "u", Negation(INFINITY), TIME)),
        ("partial(f, 2)(S, 0)", Call("f", (S, ZERO), (2,))),
        ("partial(partial(f, 2), 1)(a, b)^2", Power(Call("f", (a, b), (1, 2)), TWO)),
        ("v_star", Named("v_star", (), Product((Steady("S", None), Steady("I", None))))),
        ("v(t - tau)", Named("v", (PAST,), Product((State("S", PAST, None), State("I", PAST, None))))),
        ("h(a, b)", Named("h", (a, b), Product((a, Power(b, TWO))))),
        ("h(I, S)", Named("h", (INFECTED, S), Product((INFECTED, Power(S, TWO))))),
    ],
)
def test_tree(text, tree):
    assert read(text) is tree


@pytest.mark.parametrize("use", ["{}", "{}(t - tau)", "{}_star"])
def test_an_abbreviation_may_name_its_time(use):
    assert unnamed(read(use.format("w"))) is unnamed(read(use.format("v")))


def test_partial_of_an_abbreviation():
    tree = read("partial(h, 2)(S, 0)")
    assert (tree.name, tree.arguments) == ("partial(h, 2)", (S, ZERO))
    variable = tree.body.variable
    assert tree.body is Derivative(Product((S, Power(Symbol(variable), TWO))), variable, ZERO)


def test_a_bound_variable_does_not_capture_a_parameter():
    integral = read("int(decay*tau, tau, 0, tau)")
    assert integral.variable != "tau"
    assert integral.high is tau
    assert integral.body is Product((read("decay"), Symbol(integral.variable)))


def test_a_formal_variable_does_not_capture_a_parameter():
    assert unnamed(read("weight(a)")) is Product((read("decay"), a))


def test_an_argument_is_not_captured():
    assert free_names(read("area(s)", "s")) == {"s"}


def test_a_renamed_variable_is_not_captured_in_turn():
    outer = read("int(int(tau*tau1, tau1, 0, 1), tau, 0, 1)")
    assert outer.variable != outer.body.variable
    assert outer.body.body is Product((Symbol(outer.variable), Symbol(outer.body.variable)))


def test_a_quantified_variable_hides_a_state():
    (condition,) = theorem_with("assume forall S: f(S, I_star) > S").hypotheses
    assert condition.relations[0].right is Symbol(condition.variables[0])


def test_a_file_may_define_g():
    theorem = theorem_with("let g(x) = x^2")
    assert parse_expression("g(a)", theorem) is Named("g", (a,), Power(a, TWO))
    assert parse_expression("volterra(a)", theorem) is Apply("g", a)


@pytest.mark.parametrize(
    "name",
    [
        "V",
        "E",
        "I",
        "N",
        "Q",
        "e",
        "d",
        "pi",
        "beta",
        "gamma",
        "lambda",
        "is",
        "at",
        "let",
        "source",
        "claim",
        "title",
        "kernel",
        "theorem",
        "auto",
        "and",
        "diff",
        "g",
    ],
)
def test_ordinary_names(name):
    symbol, state = Symbol(name), State(name, TIME, None)
    assert parse(f"parameters {name}\nx' = {name}^2 -\n  {name}").model.equations[0].right is Sum(
        (Power(symbol, TWO), Negation(symbol))
    )
    assert parse(f"{name}' = -{name}").model.equations == (Equation(name, "ode", Negation(state)),)
    assert parse(f"{name}(t) = {name}(t - 1)").model.equations[0].kind == "renewal"


@pytest.mark.parametrize(
    ("line", "label", "variables", "relations"),
    [
        ("0 < a < 1", None, (), (Comparison(ZERO, "<", a), Comparison(a, "<", ONE))),
        ("(8): a >= b, c = 1", "(8)", (), (Comparison(a, ">=", b), Comparison(c, "=", ONE))),
        ("a < b and b < c", None, (), (Comparison(a, "<", b), Comparison(b, "<", c))),
        ("H7.1: forall x, y: sgn(x) = sgn(y)", "H7.1", ("x", "y"), (SameSign(Symbol("x"), Symbol("y")),)),
        ("∀ x > 0, y > 0: between(x, a, b)", None, ("x", "y"), (Between(Symbol("x"), a, b),)),
    ],
)
def test_conditions(line, label, variables, relations):
    theorem = theorem_with(f"assume {line}", f"claim {line}")
    for condition in (*theorem.hypotheses, *theorem.claims):
        assert (condition.label, condition.variables, condition.relations) == (label, variables, relations)


@pytest.mark.parametrize(
    ("line", "claim"),
    [
        ("exists", Property(None, "exists")),
        ("4.1: Locally stable", Property("4.1", "locally stable")),
        ("unstable", Property(None, "unstable")),
        ("characteristic(z) = z + a", Property(None, "characteristic", "z", (Sum((Symbol("z"), a)),))),
        ("invariant S <= a", Property(None, "invariant", None, (S, a))),
        ("invariant S >= a", Property(None, "invariant", None, (a, S))),
        ("limsup (S + I) <= a", Property(None, "limsup", None, (Sum((S, INFECTED)), a))),
    ],
)
def test_properties(line, claim):
    assert theorem_with(f"claim {line}").claims == (claim,)


@pytest.mark.parametrize(
    ("words", "equilibrium"),
    [
        ("endemic", Equilibrium()),
        ("Disease free", Equilibrium(to_infer=True)),
        ("S = a/b, I = 0", Equilibrium((("S", Quotient(a, b)), ("I", ZERO)))),
        ("S = I = 0", Equilibrium((("S", ZERO), ("I", ZERO)))),
    ],
)
def test_equilibria(words, equilibrium):
    assert parse(MODEL.replace("endemic", words)).theorems[0].equilibrium == equilibrium


def test_a_search_is_asked_for():
    file = parse(
        "V' = -V\ninfected V\ntheorem a\nat V = 0\nunknown c1, c2\nlyapunov L = auto\nexpect undecided"
    )
    (theorem,) = file.theorems
    assert (theorem.functional.name, theorem.functional.body) == ("L", None)
    assert (theorem.unknowns, theorem.expected, file.model.infected) == (("c1", "c2"), "undecided", ("V",))


def test_a_model_needs_no_equations_and_a_file_no_theorems():
    file = parse("parameters a\nparameters nonnegative b\ntheorem sum\nclaim a + b > 0")
    assert file.model.parameters == (Parameter("a"), Parameter("b", may_be_zero=True))
    assert file.theorems[0].equilibrium is None
    assert parse("x' = -x\nlet gap = x - x_star").theorems == ()


@pytest.mark.parametrize(
    "memory",
    [
        "int(x(t + u), u, -h, 0)",
        "int(exp(-h*(t - u))*x(u), u, -inf, t)",
        "int(int(x(t - h + u), u, 0, s), s, 0, h)",
        "x(t - 2*h) + x(t - h - 1)",
    ],
)
def test_ways_to_write_the_past(memory):
    assert free_names(parse(f"parameters h\nx' = {memory}").model.equations[0].right) == {"t", "h"}

"""The rules that stand outside the checker, each on true and on false instances."""

import pytest

from lasalle.incidence_check.generalising import generalised
from lasalle.incidence_check.hypotheses import RELAXED
from lasalle.incidence_check.limits import Limits, NoLimit
from lasalle.incidence_check.oracle import Oracle, Split
from lasalle.incidence_check.problem import I
from lasalle.incidence_check.proofs import prove
from lasalle.incidence_check.reading import read_problem
from lasalle.incidence_check.regularity import is_steep, slope_at_zero
from symbolic.language import parse, parse_expression
from symbolic.language.printing import format_expression, format_relation
from symbolic.statement.relations import Comparison

SCOPE = parse("parameters S, a, p\nx' = 1\ntheorem names\nclaim 1 = 1").theorems[0]


def oracle_of(text, *assumptions):
    return Oracle(read_problem(text, assumptions))


def equals(oracle, tree, text):
    return oracle.proves(Comparison(tree, "=", parse_expression(text, SCOPE)))


@pytest.mark.parametrize(
    ("text", "order", "size"),
    [
        ("S*I^p/(a + I)", "p", "S/a"),
        ("S*ln(1 + a*sqrt(I))", "1/2", "a*S"),
        ("S*(exp(I) - 1 - I)", "2", "S/2"),
        ("sqrt(S + I) - sqrt(S)", "1", "1/(2*sqrt(S))"),
        ("S*(I - I*exp(-a*I))", "2", "a*S"),
        ("S/(1 + a/I)", "1", "S/a"),
    ],
)
def test_leading_terms(text, order, size):
    oracle = oracle_of(text)
    term = Limits(oracle, I).leading(oracle.problem.formula)
    assert equals(oracle, term.order, order)
    assert equals(oracle, term.size, size)


@pytest.mark.parametrize("text", ["S*I*ln(I)", "S*exp(1/I)", "I^S", "S*I/(a - 1 + I)"])
def test_no_leading_term_is_made_up(text):
    oracle = oracle_of(text)
    with pytest.raises(NoLimit):
        Limits(oracle, I).leading(oracle.problem.formula)


def test_an_order_that_depends_on_a_parameter_asks_for_cases():
    with pytest.raises(Split):
        slope_at_zero(oracle_of("S*(I + I^p)"))


@pytest.mark.parametrize(
    ("text", "assumed", "slope"),
    [("S*I/(1 + sqrt(I))", (), "S"), ("S*I^p", ("p > 1",), "0"), ("S*(I + a*I^p)", ("p = 1",), "S*(1 + a)")],
)
def test_finite_slopes(text, assumed, slope):
    oracle = oracle_of(text, *assumed)
    assert equals(oracle, slope_at_zero(oracle), slope)
    assert not is_steep(oracle, I)


@pytest.mark.parametrize("text", ["S*sqrt(I)", "S*(1 - exp(-I^(1/3)))", "S*(1 + sqrt(I))"])
def test_infinite_slopes(text):
    assert slope_at_zero(oracle_of(text)) is None
    assert is_steep(oracle_of(text), I)


def test_roots_that_cancel_are_not_steep():
    assert not is_steep(oracle_of("S*(I + sqrt(I) - sqrt(I))"), I)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("H1", "S*I/(S + I)"),  # no value at the corner
        ("H1", "sqrt(S)*I"),
        ("H1", "S*I^p"),
        ("H1", "(S + 1)*I"),
        ("H1", "S*I*(I - 1)^2"),
        ("H1", "S*I*(S + I)^(S - 1)"),
        (RELAXED, "S*sqrt(I)"),
        (RELAXED, "S*I^S"),
        (RELAXED, "S*(I + 1)"),
        (RELAXED, "S/(1 + 1/I)"),
        ("H2", "I + S - S"),  # never falls, yet constant
        ("H2", "I*(S^3 - 3*S^2 + 2.9*S)"),  # larger at 2 than at 1, yet not monotone
        ("H3", "S*I^2"),
        ("H3", "S*I*exp(-I)"),
        ("H3", "S*(I - 1)"),
        ("H4", "((S - 1)^3 + 1)*I"),
        ("H5", "S*I*exp(-S)"),
        ("H5", "S*I^p"),
        ("H6", "S*I^p"),
        ("H6", "S*(exp(I) - 1)"),
        ("H7.1", "S*I/(S + I)"),
        ("H7.2", "S*I"),
        ("H7.2", "S*I/(1 + I*(I - 1)^2)"),  # touches its tangent at I = 1
    ],
)
def test_a_false_hypothesis_is_not_proved(name, text):
    assert not prove(name, oracle_of(text))


@pytest.mark.parametrize(
    ("name", "text"), [("H1", "S*I/(1 + sqrt(S + I))"), ("H1", "(S*I)^(3/2)"), ("H2", "((S - 1)^3 + 1)*I")]
)
def test_a_delicate_hypothesis_is_proved(name, text):
    assert prove(name, oracle_of(text))


def test_constants_in_exponents_become_parameters_in_the_same_order():
    general = generalised(read_problem("7*S*I^2.5*exp(-0.37*I^12)"))
    assert format_expression(general.problem.formula) == "7*S*I^constant*exp(-constant1*I^12)"
    assert list(map(format_relation, general.problem.assumptions)) == ["constant1 < 1", "1 < constant"]
    assert general.restored(general.problem.formula) is read_problem("7*S*I^2.5*exp(-0.37*I^12)").formula

"""Enclosures hold the true value, and signs are never claimed wrongly."""

import mpmath
import numpy as np
import pytest
from flint import arb

from numeric_checks.arithmetic.balls import enclose
from numeric_checks.arithmetic.floats import Floats
from numeric_checks.arithmetic.nodes import Undefined
from numeric_checks.arithmetic.signs import Sign, same_sign_everywhere, sign_everywhere, sign_of
from numeric_checks.instances.designs import plain_design
from numeric_checks.instances.family import Family
from numeric_checks.instances.survey import Survey
from symbolic.language import parse_expression
from tests.numeric.examples import theorem_of

EMPTY = theorem_of("", "claim 1 > 0")

INTEGRALS = {
    "int(s^3*exp(-2*s), s, 0, inf)": lambda: mpmath.mpf(3) / 8,
    "int(s*exp(s), s, -inf, 1)": lambda: 0,
    "int(exp(s)*exp(-s), s, 3, 1)": lambda: -2,
    "int(1/s, s, 1, 7)": lambda: mpmath.log(7),
    "int(sqrt(s), s, 0, 4)": lambda: mpmath.mpf(16) / 3,
    "int(s/(s*(1 + s)), s, 0, 1)": lambda: mpmath.log(2),
    "int(exp(-s^2), s, -inf, inf)": lambda: mpmath.sqrt(mpmath.pi),
    "int(1/(1 + s)^3, s, 1, inf)": lambda: mpmath.mpf(1) / 8,
    "int(ln(1 + exp(-s))*exp(-s), s, 0, inf)": lambda: 2 * mpmath.log(2) - 1,
    "int(exp(-3*s)/(exp(-s) + exp(-2*s)), s, 0, inf)": lambda: 1 - mpmath.log(2),
    "int(int(1/(1 + u), u, 0, s), s, 0, 1)": lambda: 2 * mpmath.log(2) - 1,
    "int(exp(-s)*int(1/(1 + exp(u)), u, -s, 0), s, 0, inf)": lambda: mpmath.log(2),
}


def formula(text):
    return Family(Survey(EMPTY), plain_design(Survey(EMPTY))).lower(parse_expression(text, EMPTY, ("x", "y")))


@pytest.mark.parametrize("text", INTEGRALS)
def test_an_integral_is_enclosed_and_approximated(text):
    with mpmath.workdps(40):
        truth = INTEGRALS[text]()
    ball = enclose(formula(text), 20)
    assert ball.overlaps(arb(mpmath.nstr(truth, 30)))
    assert ball.rad() < 1e-3
    with np.errstate(all="ignore"):
        assert Floats({}).value(formula(text)) == pytest.approx(float(truth), abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "int(1/(1 + s), s, 0, inf)",
        "int(ln(2 + exp(-s)), s, 0, inf)",
        "int(1/(s - 1)^2, s, 0, 3)",
        "int(sqrt(s - 1), s, 0, 3)",
        "int(exp((exp(1) - 2)*s), s, 0, inf)",
        "ln(2 - exp(1))",
        "sqrt(2 - exp(1))",
    ],
)
def test_what_is_undefined_has_no_enclosure_and_no_sign(text):
    assert not enclose(formula(text), 20).is_finite()
    assert sign_of(formula(text)) is None


@pytest.mark.parametrize("text", ["1/(g(1) + ln(1))", "ln(0)", "int(exp(s), s, 0, inf)"])
def test_what_is_plainly_undefined_is_refused(text):
    with pytest.raises(Undefined):
        formula(text)


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("exp(1/2)*exp(1/3) - exp(5/6)", 0),
        ("(1 + sqrt(2))*(1 - sqrt(2)) + 1", 0),
        ("ln(6) - ln(2) - ln(3)", 0),
        ("exp(1 + 2*ln(3)) - 9*exp(1)", 0),
        ("exp(1/10^50) - 1 - 1/10^50", 1),
        ("(1 + sqrt(2))*(1 - sqrt(2)) + 1 - 1/10^90", -1),
    ],
)
def test_the_sign_of_a_constant(text, sign):
    assert sign_of(formula(text)) == sign


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("x/(1 + x) - x", Sign(-1, True)),
        ("(x - y)*(x^3 - y^3)", Sign(1, False)),
        ("x^2 - x + 1", Sign(1, True)),
        ("1 - exp(-x/3)", Sign(1, True)),
        ("x*(exp(1) - 2) + 1", Sign(1, True)),
        ("(x + y)^2 - x^2 - 2*x*y - y^2", Sign(0, False)),
        ("x^2 - 3*x + 1", None),
        ("x*(exp(1) - 3) + 1", None),
        ("2 - exp(x)", None),
        ("ln(x)", None),
        ("(x - 1)/(x - 1)", None),
        ("sqrt(x - 1)", None),
        ("exp(1/(x - 1))", None),
    ],
)
def test_the_sign_for_all_positive_values(text, sign):
    assert sign_everywhere(formula(text)) == sign


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        ("x/(1 + x) - 1/2", "x - 1", True),
        ("x^2 - y^2", "x - y", True),
        ("1 - x", "x - 1", False),
        ("(x - 1)*(x - 2)^2", "x - 1", False),
        ("0", "x - 1", False),
    ],
)
def test_two_formulas_with_the_same_sign(left, right, same):
    assert same_sign_everywhere(formula(left), formula(right)) is same

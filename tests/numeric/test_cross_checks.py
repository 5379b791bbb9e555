"""Known derivatives pass the cross-check, and the same with a wrong term do not."""

import pytest

from numeric_checks import Disagreement, cross_check, find_witness
from symbolic.statement.build import add, multiply
from symbolic.statement.expressions import Rate
from tests.numeric import examples
from tests.numeric.examples import DELAY, SIR, theorem_of

VOLTERRA = "S_star*g(S/S_star) + I_star*g(I/I_star)"
BIRTHS = "mu*(S - S_star)^2/S"

# The model, the left side, and the right side with {c} for a coefficient that should be 1.
IDENTITIES = {
    "ordinary": (SIR, f"({VOLTERRA})'", "-({c}*mu + beta*I_star)*(S - S_star)^2/S"),
    "fixed delay": (
        "parameters b, d, h\nI' = b*I(t - h) - d*I",
        "(I + b*int(I(u), u, t - h, t))'",
        "({c}*b - d)*I",
    ),
    "distributed delay": (
        DELAY,
        f"({VOLTERRA} + memory)'",
        f"-{BIRTHS} - delta*I_star*(g(S_star/S) + {{c}}*int(k(s)*g(S*I(t - s)/(S_star*I)), s, 0, h))",
    ),
    "renewal": (
        examples.RENEWAL_OVER_PAST_TIME,
        "(S_star*g(S/S_star) + memory)'",
        f"-{BIRTHS} - v*g(S_star/S) - {{c}}*v*S_star*int(A(s)*g(F(t - s)*S(t - s)/(S_star*F)), s, 0, inf)",
    ),
    "age of infection": (
        examples.INFECTION_AGE,
        "(S_star*g(S/S_star) + entropy)'",
        f"-{BIRTHS} - S_star*int(beta(a)*i_star(a)*(g(S_star/S)"
        " + {c}*g(S*i(t, a)*i_star(0)/(S_star*i_star(a)*i(t, 0)))), a, 0, inf)",
    ),
    "coupled age profiles": (
        examples.TWO_PROFILES,
        "(int(s(t, a) + i(t, a), a, 0, inf))'",
        "Lambda - int(m(a)*s(t, a) + {c}*d(a)*i(t, a), a, 0, inf)",
    ),
    "an integral up to a state": (
        "parameters Lambda\nfunction f(x)\nS' = Lambda - f(S)",
        "(S - int(f(S_star)/f(u), u, S_star, S))'",
        "-{c}*(f(S) - f(S_star))^2/f(S)",
    ),
    "no closed form for the equilibrium": (
        examples.TRANSCENDENTAL_EQUILIBRIUM,
        "x_star^3 + x_star*y_star^2",
        "3*{c}",
    ),
}


def compare(model, left, right, *hypotheses):
    theorem = theorem_of(model, "at endemic", *hypotheses, f"claim {left} = {right}")
    (relation,) = theorem.claims[0].relations
    return cross_check(theorem, relation.left, relation.right, witness=find_witness(theorem))


@pytest.mark.parametrize(("model", "left", "right"), IDENTITIES.values(), ids=IDENTITIES)
def test_a_true_identity_passes(model, left, right):
    assert compare(model, left, right.format(c=1)) >= 5


@pytest.mark.parametrize(("model", "left", "right"), IDENTITIES.values(), ids=IDENTITIES)
def test_a_wrong_coefficient_is_caught(model, left, right):
    with pytest.raises(Disagreement, match="differ by"):
        compare(model, left, right.format(c=1.001))


@pytest.mark.parametrize(
    ("model", "left", "right"),
    [
        (DELAY, "force", "beta*I"),
        (DELAY, "force", "beta/h*int(I(t - s), s, 0, h)"),
        (examples.INFECTION_AGE, "incidence", "S*beta(0)*int(i(t, a), a, 0, inf)"),
        ("function f(x)\nS' = 1 - f(S)", "f(S)", "S*f(1)"),
    ],
)
def test_what_holds_only_for_plain_functions_is_caught(model, left, right):
    with pytest.raises(Disagreement):
        compare(model, left, right)


def test_cancellation_raises_no_alarm():
    assert compare(SIR, "(S + 10^30)^2 - 10^60", "S^2 + 2*10^30*S") > 0
    assert compare(SIR, "10^12*ln((1 + S/10^12)^3)", "3*10^12*ln(1 + S/10^12)") > 0


def test_an_identity_may_rest_on_the_region():
    assert compare(SIR, "sqrt((S - S_star)^2)", "S_star - S", "assume S < S_star") >= 5


def test_nothing_is_compared_without_an_equilibrium():
    assert compare(SIR, "S", "I", "assume R0 < 1") == 0


def test_a_second_derivative_follows_the_flow():
    theorem = theorem_of("parameters a\nx' = a*x^2", "claim x' = 2*a*x")
    (relation,) = theorem.claims[0].relations
    first, slope = relation.left, relation.right
    assert cross_check(theorem, Rate(first), multiply(slope, first)) >= 5
    with pytest.raises(Disagreement):
        cross_check(theorem, Rate(first), add(slope, first))

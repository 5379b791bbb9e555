"""The mean value rules on an interval, and the bound on a survival function's loss."""

import pytest

from symbolic.certificate.proof import Lemma
from symbolic.certificate.reasons import (
    Evident,
    Hypothesis,
    Increasing,
    Minimum,
    OnInterval,
    SameSide,
    Survival,
)
from symbolic.checker import Rejected

UNDEFINED, NOT_EVIDENT = "not shown to be in its domain", "not evidently nonnegative"
BELOW_ONE = (Lemma(Hypothesis(0)), Lemma(Hypothesis(1)))
HUMP = Increasing("x", "x*exp(-x)", "S", "a", Evident("(1 - x)*exp(-x)"))
HUMP_RISES = "claim (S - a)*(S*exp(-S) - a*exp(-a)) >= 0"
STAYING = "exp(-int(b + k(u), u, 0, v))"


def test_a_slope_is_needed_only_between_the_ends(checked):
    lines = f"assume S <= 1; assume a <= 1; {HUMP_RISES}"
    assert checked(lines, OnInterval(HUMP), steps=BELOW_ONE).complete
    with pytest.raises(Rejected, match=NOT_EVIDENT):
        checked(lines, HUMP, steps=BELOW_ONE)


@pytest.mark.parametrize("hypotheses", ["assume S <= 1; assume b <= 1", "assume a <= 1; assume b <= 1"])
def test_both_ends_must_lie_where_the_slope_has_its_sign(checked, hypotheses):
    with pytest.raises(Rejected, match=NOT_EVIDENT):
        checked(f"{hypotheses}; {HUMP_RISES}", OnInterval(HUMP), steps=BELOW_ONE)


def test_a_function_may_be_undefined_outside_the_interval(checked):
    rule = Minimum("x", "1/(1 - x)", "1/2", "0", Evident("x/(1 - x)^2"))
    assert checked("claim 1/(1 - 1/2) >= 1", OnInterval(rule)).complete


@pytest.mark.parametrize(
    ("rule", "complaint"),
    [
        (Increasing("x", "1/(1 - x)", "2", "1/2", Evident("1/(1 - x)^2")), UNDEFINED),
        (Increasing("x", "1/(1 - x)", "1", "1/2", Evident("1/(1 - x)^2")), UNDEFINED),
        (Increasing("x", "x", "inf", "1", Evident("1")), "no meaning"),
        (Increasing("x", "x", "x", "1", Evident("1")), "not a parameter"),
        (Increasing("a", "a", "2", "1", Evident("1")), "hides another name"),
        (Minimum("x", "x", "1", "2", Evident("x - 2")), NOT_EVIDENT),
        (Minimum("x", "int(x/(x + v)^2, v, 0, 1)", "1", "0", Evident("0")), UNDEFINED),
        (
            SameSide("x", ("k(x)", "x"), "2", "1", (Evident("0"), Evident("(x - 1)^2"))),
            "need not be continuous",
        ),
    ],
)
def test_a_false_instance_on_an_interval(checked, rule, complaint):
    with pytest.raises(Rejected, match=complaint):
        checked("claim 0 >= 1", OnInterval(rule))


@pytest.mark.parametrize("high", ["inf", "h"])
def test_the_chances_of_leaving_add_up_to_at_most_one(checked, high):
    loss = f"(b + k(v))*{STAYING}"
    assert checked(f"claim int({loss}, v, 0, {high}) <= 1", Survival("v", STAYING, loss, high)).complete


@pytest.mark.parametrize(
    ("rule", "complaint"),
    [
        (Survival("v", "exp(-v)", "2*exp(-v)", "inf"), "the loss: the two sides differ"),
        (Survival("v", "1 - v", "1", "2"), UNDEFINED),
        (Survival("v", "exp(-v)", "exp(-v)", "-1"), UNDEFINED),
        (Survival("v", "exp(v)", "-exp(v)", "inf"), NOT_EVIDENT),
        (Survival("v", "1/(1 + v) + exp(-v)*v", "1/(1 + v)^2 + exp(-v)*(v - 1)", "inf"), NOT_EVIDENT),
        (Survival("v", "1/v", "1/v^2", "inf"), UNDEFINED),
        (Survival("v", "k(v)", "0", "inf"), "need not be continuous"),
        (Survival("v", "int(v/(v + u)^2, u, 0, inf)", "0", "1"), "to infinity"),
        (Survival("a", "exp(-a)", "exp(-a)", "inf"), "hides another name"),
    ],
)
def test_a_false_instance_of_survival(checked, rule, complaint):
    with pytest.raises(Rejected, match=complaint):
        checked("claim 0 >= 1", rule)

"""An argument on the dynamics cannot rest on a divergent or jumping formula of the certificate's choice."""

import pytest

from symbolic.certificate import invariance as rules
from symbolic.certificate.invariance import Combination, Deduction, Invariance, Total
from symbolic.certificate.local import Slopes
from symbolic.certificate.proof import Barrier, Bounds, Local, Relations, Solve, SteadyState
from symbolic.certificate.reasons import Evident, Hypothesis, Integrate, Minimum, Rewrite, Times
from symbolic.checker import Rejected

NONE = Evident("0")
NOTHING = Combination((), ())
DIVERGES = "int(1, v, 0, inf)"
HIDDEN_ZERO = f"int(x(t - v)/x(t - v), v, 0, inf) - {DIVERGES}"  # parts give it the rate 1
AT_REST = "x' = 0"  # every point is an equilibrium, so none attracts
AGES = "diff(s(t, a), t) + diff(s(t, a), a) = -s(t, a); s(t, 0) = 1; x' = 0"


def closing(checked, model, *steps):
    invariance = Invariance("a", (steps,))
    return checked("at endemic; lyapunov V = 1", model=model, decrease=NONE, invariance=invariance)


@pytest.mark.parametrize(
    ("zero", "ground", "complaint"),
    [
        ("(t)' - 1", rules.Shift(0, "2*t"), "a fixed time"),
        (HIDDEN_ZERO, rules.Differentiate(0), "may diverge"),
    ],
)
def test_an_identity_gives_no_absurdity(checked, zero, ground, complaint):
    with pytest.raises(Rejected, match=complaint):
        closing(checked, AT_REST, Deduction(zero, "0", NOTHING), Deduction("x", "x_star", ground))


def test_a_formula_that_jumps_at_age_zero_does_not_give_the_boundary_value(checked):
    steps = (
        Deduction("s(t, 0)", "s_star(0)", rules.Given("s")),
        Deduction("s(t, a)", "s_star(a)*int(a*exp(-a*v), v, 0, inf)", rules.Cohorts("s", 0)),
        Deduction("x", "x_star", rules.Given("s")),
    )
    with pytest.raises(Rejected, match="does not follow"):
        checked(
            "at endemic; lyapunov V = 1",
            model=AGES,
            steps=(Solve(SteadyState("s"), "s_star(0)"),),
            decrease=NONE,
            invariance=Invariance("a", (steps,)),
        )


def test_a_spare_that_diverges_gives_no_upper_limit(checked):
    spare = Rewrite(f"-({HIDDEN_ZERO})", NONE)
    with pytest.raises(Rejected, match="may diverge"):
        checked("claim limsup x <= 1", model="x' = 2 - x", claims=(Barrier((), "1", NONE, spare),))


def test_an_inflow_that_diverges_bounds_nothing(checked):
    gap = Integrate("v", "0", "inf", Evident("1 - exp(-v/(2*x))"))
    bounds = Bounds((), (), (Total(("x",), ("1",), ("1",), DIVERGES, gap),))
    with pytest.raises(Rejected, match="may diverge"):
        checked("claim 0 = 0", model="x' = x", bounds=bounds)


def test_a_slope_is_not_read_off_a_divergent_integral(checked):
    """The integrand is at least exp(-2*v/x)/x, so the integral is at least 1/2; but at x = 0 it is 0."""
    rise = Minimum("y", "-exp(-2*y)", "g(1 + v/x)", "0", Evident("2*y*exp(-2*y)"))
    gap = Integrate("v", "0", "inf", Times((Evident("x/(x + v)^2"), rise)))
    slopes = Slopes("x", "x*(int(x/(x + v)^2, v, 0, inf) - 1/2)", "x", "0", Times((Evident("x^2"), gap)))
    with pytest.raises(Rejected, match="to infinity"):
        checked("claim 0 >= 1/2", claims=(Local((slopes,), Relations((Hypothesis(0),))),))


def test_a_state_that_grows_is_not_put_at_the_equilibrium(checked):
    def closed(rate):
        steps = (Deduction("x", "1", rules.Decay(rate, NOTHING)),)
        model = f"x' = {rate}*(1 - x)"
        return checked(
            "at x = 1; lyapunov V = 1", model=model, decrease=NONE, invariance=Invariance("a", (steps,))
        )

    assert closed("1").invariant_set
    with pytest.raises(Rejected, match="may be negative"):
        closed("-1")


def test_a_boundary_value_of_zero_is_no_absurdity(checked):
    model = AGES.replace("-s(t, a); s(t, 0) = 1", "exp(-a) - s(t, a); s(t, 0) = 0")
    with pytest.raises(Rejected, match="does not follow"):
        closing(checked, model, Deduction("x", "x_star", rules.Given("s")))


def test_a_weight_that_jumps_at_a_limit_is_not_differentiated(checked):
    zero = "int((int(1/w, w, v, 1) - int(1/w, w, 2*v, 1) - ln(2))*x(t - v), v, 0, 1)"
    with pytest.raises(Rejected, match="may diverge"):
        closing(
            checked, AT_REST, Deduction(zero, "0", NOTHING), Deduction("x", "x_star", rules.Differentiate(0))
        )


def test_solving_a_region_for_a_state_hides_no_feedback(checked):
    """With S = 3 - I - R put in, I and R seem to drain. But I - R grows."""
    model = "S' = 3*(1 - S); I' = 2*S + I - 3; R' = 2*S + R - 3"
    result = checked(
        "at S = 1, I = 1, R = 1; assume S + I + R = 3; lyapunov V = (S - 1)^2",
        model=model,
        steps=(Solve(Hypothesis(0), "S"),),
        minimum=Evident("(S - 1)^2"),
        decrease=Evident("6*(S - 1)^2"),
    )
    assert (result.definite, result.receivers) == (("S",), ())

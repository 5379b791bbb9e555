"""What is said to follow from a proof, and what is listed as assumed."""

import pytest

import lasalle
from lasalle.conclusions import PRECOMPACT, WELL_POSED, assumptions, conclusion
from symbolic.algebra.normal_form import Algebra
from symbolic.certificate.reasons import Evident
from symbolic.checker import check
from symbolic.checker.invariance.definiteness import definite_states
from symbolic.checker.steps import begin

SIRR = "parameters L, b, m, c; S' = L - b*S*I - m*S; I' = b*S*I - (m + c)*I; R' = c*I - m*R; theorem t"
ENDEMIC = f"{SIRR}; at endemic; lyapunov V = S_star*g(S/S_star) + I_star*g(I/I_star)"
FREE = f"{SIRR}; at I = 0, R = 0; assume b*L <= m*(m + c); lyapunov V = I"
CYCLES = "x' = (1 - y)*x; y' = (x - 1)*y; theorem t; at endemic; lyapunov V = g(x) + g(y)"
DELAYED = (
    """parameters h; x' = x(t - h)/2 - x; theorem t; at x = 0; lyapunov V = x + int(x(u), u, t - h, t)/2"""
)


@pytest.fixture
def said(certificate_of):
    def run(text):
        certificate = certificate_of(text)
        checked = check(certificate)
        assert checked.complete
        return conclusion(certificate.theorem, checked), assumptions(certificate.theorem, checked)

    return run


def test_stability_is_carried_to_a_compartment_that_only_receives(said):
    assert said(ENDEMIC) == (
        "The equilibrium is globally asymptotically stable among positive solutions. V is positive definite "
        "in S and I; R only receives and drains, so it follows. The total population is bounded.",
        (WELL_POSED, "S, I and R stay away from 0 (persistence)"),
    )


def test_a_functional_that_is_not_definite_gives_attraction_alone(said):
    text, assumed = said(f"{FREE}; assume S <= L/m")
    assert text.startswith("The equilibrium is globally attracting among positive solutions with S <= L/m.")
    assert "Stability is left open" in text
    assert "The region S <= L/m is forward invariant." in text
    assert not any("region" in each for each in assumed)


def test_a_bound_that_needs_the_region_is_said_of_the_region(said):
    text, _ = said("x' = x*(x - 1); theorem t; at x = 0; assume x <= 1/2; lyapunov V = x")
    assert text.endswith("is forward invariant. The total population is bounded there.")


@pytest.mark.parametrize(("inflow", "is_listed"), [("int(n(t, a), a, 0, inf)", True), ("0", False)])
def test_an_inflow_from_ages_that_the_functional_may_neglect_is_listed(said, inflow, is_listed):
    model = f"diff(n(t, a), t) + diff(n(t, a), a) = 0; n(t, 0) = 0; y' = {inflow} - y"
    _, assumed = said(f"{model}; theorem t; at n = 0, y = 0; lyapunov V = int(exp(-a)*n(t, a), a, 0, inf)")
    assert ("the inflow of y is continuous in the distance that V measures" in assumed) == is_listed


def test_a_region_that_solutions_leave_is_listed_as_assumed(said):
    text, assumed = said(f"{FREE}; assume S <= L/m; assume R <= 1")
    assert "the region R <= 1 is forward invariant" in assumed
    assert "The region S <= L/m is forward invariant." in text


def test_a_conserved_functional_gives_stability_alone(said):
    assert said(CYCLES) == (
        "The equilibrium is stable among positive solutions. It is not shown to attract them.",
        (WELL_POSED,),
    )


def test_a_constant_gives_neither(said):
    text, _ = said(CYCLES.replace("g(x) + g(y)", "1"))
    assert text.startswith(
        "V does not increase among positive solutions. The equilibrium is not shown to attract"
    )


def test_a_delay_needs_precompact_orbits_and_a_finite_functional(said):
    _, assumed = said(DELAYED)
    assert {PRECOMPACT, "V is finite on the initial data, and continuous"} <= set(assumed)
    assert not any("persistence" in each for each in assumed)


@pytest.mark.parametrize(
    ("equations", "functional", "definite", "receivers"),
    [
        ("y' = x - y", "x", "x", "y"),
        ("y' = x + y", "x", "x", ""),
        ("y' = x - x*y", "x", "x", ""),
        ("y' = 2*y(t - 1) - y", "x", "x", ""),
        ("y' = -y", "(x - y)^2", "", "x y"),
        ("y' = -y", "(x - y)^2 + y^2", "x y", ""),
        ("y' = -y", "x*y", "", "x y"),
    ],
)
def test_definiteness(checked, equations, functional, definite, receivers):
    result = checked(f"x' = -x; {equations}; theorem t; at x = 0, y = 0; lyapunov V = {functional}")
    assert (result.definite, result.receivers) == (tuple(definite.split()), tuple(receivers.split()))


def test_definiteness_is_read_at_one_instant(theorem_of):
    """The integral may be zero now while I is not, though it cannot stay so."""
    theorem = theorem_of("""I' = -I; diff(s(t, a), t) + diff(s(t, a), a) = I; s(t, 0) = 0
        theorem t; at I = 0, s = 0; lyapunov V = int(s(t, a), a, 0, 1)""")
    assert definite_states(Evident(theorem.functional.body), begin(theorem, Algebra())) == ()


def test_states_that_feed_each_other_are_no_receivers(checked):
    text = "x' = -x; y' = 2*z - y; z' = 2*y - z; theorem t; at x = 0, y = 0, z = 0; lyapunov V = x"
    assert checked(text).receivers == ()


def test_the_result_and_its_replay_agree(theorem_of):
    result = lasalle.prove(theorem_of(ENDEMIC))
    record = result.to_json()
    assert (record["invariant_set"], record["assumed"]) == ("equilibrium", list(result.assumed))
    assert "globally asymptotically stable" in record["conclusion"]
    (replay,) = lasalle.recheck(result.certificate)
    assert (replay.invariant_set, replay.assumed) == ("equilibrium", result.assumed)

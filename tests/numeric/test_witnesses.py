"""A witness is found for whatever is satisfiable, and for nothing else."""

import pytest

from numeric_checks import find_witness
from symbolic.language.printing import format_condition
from tests.numeric import examples
from tests.numeric.examples import SIR, cases, chain, theorem_of

TRUE = "claim 1 > 0"
ORDERED = "parameters " + ", ".join(f"a{i}" for i in range(20))

SATISFIABLE = {
    "nothing to satisfy": ("",),
    "a threshold met exactly": (SIR, "at I = 0", "assume R0 = 1"),
    "two inequalities that force an equality": (SIR, "at I = 0", "assume R0 <= 1", "assume R0 >= 1"),
    "a window too narrow for floats": (SIR, "at endemic", "assume 1000 < R0 < 1000 + 1/10^20"),
    "realistic sizes": (
        SIR,
        "at endemic",
        "assume R0 < 1.000001",
        "assume beta < 1/10^9",
        "assume Lambda > 10^5",
    ),
    "an explicit equilibrium": (SIR, "at S = (gamma + mu)/beta, I = mu/beta*(R0 - 1)", "assume R0 > 1"),
    "a strict region": (SIR, "at I = 0", "assume I < S < Lambda/mu"),
    "twenty ordered parameters": (ORDERED, *(f"assume a{i} < a{i + 1}" for i in range(19))),
    "a parameter that is zero": ("parameters nonnegative c", "assume c = 0"),
    "a radical": ("parameters a, b\nx' = a - b*x - x^2", "at x = (sqrt(b^2 + 4*a) - b)/2"),
    "a logarithm": (
        "parameters p, d, h\nN' = p*N(t - h)*exp(-N(t - h)) - d*N",
        "at N = ln(p/d)",
        "assume p > d",
    ),
    "a quadratic equilibrium": (examples.QUADRATIC_EQUILIBRIUM, "at endemic"),
    "an equilibrium with no closed form": (examples.TRANSCENDENTAL_EQUILIBRIUM, "at endemic"),
    "a conserved total with memory": (
        "parameters b, c, N, h\nS' = c*I - b*S*I\nI' = b*S(t - h)*I(t - h) - c*I",
        "at endemic",
        "assume S + I + int(b*S(u)*I(u), u, t - h, t) = N",
    ),
    "a kernel on the negative axis": ("kernel k(s)", "assume int(k(s), s, -inf, 0) = 1"),
    "coupled age profiles": (examples.TWO_PROFILES, "at endemic"),
    "several shaped functions": (
        "parameters c\nfunction f(x), p(x), w(x)",
        "assume f(0) = 0",
        "assume forall x: f(x) <= c",
        "assume forall x: partial(partial(p, 1), 1)(x) > 0",
        "assume forall x: partial(w, 1)(x) < 0",
    ),
}

IMPOSSIBLE = {
    "no endemic state at the threshold": (SIR, "at endemic", "assume R0 <= 1"),
    "a contradiction in the thirtieth digit": (SIR, "assume 1 + 1/10^30 <= R0 <= 1"),
    "a strict inequality that is an equality": (SIR, "at I = 0", "assume S_star < Lambda/mu"),
    "an equilibrium outside the region": (SIR, "at endemic", "assume S > 2*S_star"),
    "a region with no positive state": (SIR, "at I = 0", "assume I <= 0"),
    "a point that is no equilibrium": (SIR, "at S = Lambda/mu*(1 + 1/10^30), I = 0"),
    "a negative equilibrium": (SIR, "at S = (gamma + mu)/beta, I = mu/beta*(R0 - 1)", "assume R0 < 1"),
    "a positive parameter that is zero": ("parameters c", "assume c = 0"),
    "no real root": ("x' = x^2 - 2*x + 1 + 1/10^30", "at endemic"),
    "a bound that fails only far out": ("parameters c", "assume c >= 1", "assume forall x: c*x <= 10^40"),
    "a function that vanishes": ("function f(x)", "assume f(1) = 0"),
    "a divergent hypothesis": ("parameters c", "assume int(c/(1 + s), s, 0, inf) > 1"),
}


@pytest.mark.parametrize("theorem", cases("proved").values(), ids=cases("proved"))
def test_each_proved_case_has_a_witness(theorem):
    assert all(find_witness(theorem, seed=seed) for seed in (0, 1, -1))


@pytest.mark.parametrize("lines", SATISFIABLE.values(), ids=SATISFIABLE)
def test_a_satisfiable_theorem_has_a_witness(lines):
    assert find_witness(theorem_of(*lines, TRUE))


@pytest.mark.parametrize("lines", IMPOSSIBLE.values(), ids=IMPOSSIBLE)
def test_an_impossible_theorem_has_none(lines):
    assert find_witness(theorem_of(*lines, TRUE)) is None


def test_the_case_with_no_equilibrium_has_none():
    assert [find_witness(theorem) for theorem in cases("undecided").values()] == [None]


def test_a_divergent_goal_has_none():
    assert find_witness(theorem_of("", "claim int(1/(1 + s), s, 0, inf) > 0")) is None


def test_a_long_chain_has_a_witness():
    assert find_witness(chain(120))


def test_a_hard_hypothesis_is_left_to_the_prover():
    theorem = theorem_of("parameters c", "assume c = 2", "assume forall x: ln(1 + x) <= c*x", TRUE)
    asked = []

    def accept(question):
        asked.append(format_condition(question.claims[0]))
        return True

    assert find_witness(theorem, certify=accept)
    assert asked == ["forall x1: 2*x1 - ln(1 + x1) >= 0"]
    assert find_witness(theorem, certify=lambda question: False) is None

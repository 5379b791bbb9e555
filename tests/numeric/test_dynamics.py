"""False claims about stability, invariance and limits are refuted, and true ones never are."""

from dataclasses import replace

import numpy as np
import pytest

from lasalle.pipeline.judge import certify
from numeric_checks import refute
from symbolic.statement.build import subtract
from symbolic.statement.expressions import Rate
from symbolic.statement.trees import at_equilibrium
from tests.numeric.by_hand import Reader, slope
from tests.numeric.examples import DELAY, INFECTION_AGE, RENEWAL_OVER_PAST_TIME, SIR, theorem_of

COMPETITION = """
parameters r1, r2, a11, a12, a21, a22
x' = x*(r1 - a11*x - a12*y)
y' = y*(r2 - a21*x - a22*y)
"""
ENRICHMENT = """
parameters r, K, a, h, e, d
x' = r*x*(1 - x/K) - a*x*y/(1 + h*x)
y' = e*a*x*y/(1 + h*x) - d*y
"""
FEEDBACK = "parameters a, b, c, k\nx' = k/(1 + z^12) - a*x\ny' = x - b*y\nz' = y - c*z"
GENERAL = "parameters L, m\nfunction f(I)\nS' = L - m*S - S*f(I)\nI' = S*f(I) - m*I"
WANING = """
parameters Lambda, beta, mu, k, w
S' = Lambda - beta*S*I - mu*S + w*R
I' = beta*S*I - (k + mu)*I
R' = k*I - (mu + w)*R
"""
LATENT = "parameters L, b, m, h\nS' = L - m*S - b*S*I\nI' = b*exp(-m*h)*S(t - h)*I(t - h) - m*I"
STABLE, UNSTABLE = "claim locally stable", "claim unstable"

ORDINARY = {
    "a saddle": (COMPETITION, "at endemic", STABLE),
    "a node": (COMPETITION, "at endemic", UNSTABLE),
    "an oscillation": (ENRICHMENT, "at endemic", STABLE),
    "an oscillation of three states": (FEEDBACK, "at endemic", STABLE),
    "just past the threshold": (SIR, "at I = 0", "assume R0 < 1.0001", STABLE),
    "a convex incidence": (GENERAL, "at endemic", STABLE),
    "no closed form": ("x' = 1 - x - x^3", "at endemic", UNSTABLE),
}

CROSSED = {
    "by an inflow": (WANING, "claim invariant S <= Lambda/mu"),
    "a lower bound": (SIR, "claim invariant S + I >= Lambda/mu"),
    "a region without the equilibrium": (SIR, "at I = 0", "claim invariant S <= Lambda/(2*mu)"),
    "by those infected earlier": (LATENT, "claim invariant S + I <= L/m"),
    "by an age profile": (INFECTION_AGE, "claim invariant S + int(i(t, a), a, 0, inf) <= Lambda/mu"),
}

NOT_REFUTABLE = {
    "stable": (SIR, "at endemic", STABLE),
    "unstable": (SIR, "at I = 0", "assume R0 > 1", UNSTABLE),
    "a root on the axis": (SIR, "at I = 0", "assume R0 <= 1", STABLE),
    "a growing mode that leaves the surface": (
        "parameters a\nx' = a*(y - 1)\ny' = a*(x - 1)",
        "at endemic",
        "assume x + y = 2",
        STABLE,
    ),
    "a surface given for every value of a variable": (
        "parameters a\nx' = a*(y - 1)\ny' = a*(x - 1)",
        "at endemic",
        "assume forall u: u*(x + y) = 2*u",
        STABLE,
    ),
    "a surface given by two inequalities": (
        "parameters a\nx' = a*(y - 1)\ny' = a*(x - 1)",
        "at endemic",
        "assume 2 <= x + y <= 2",
        STABLE,
    ),
    "invariant": (WANING, "claim invariant S + I + R <= Lambda/mu"),
    "tangent to the boundary": ("parameters a\nx' = a*(y - x)\ny' = a*(x - y)", "claim invariant x + y <= 1"),
    "invariant for histories in the region": (
        "parameters a, h\nx' = a*(x(t - h) - x)",
        "claim invariant x <= 1",
    ),
    "a past instant, whose rate the history sets": (LATENT, "claim invariant S(t - h) <= L/(2*m)"),
    "a true limit": (SIR, "claim limsup S + I <= Lambda/mu"),
    "an equilibrium that is no positive solution": (
        SIR,
        "at I = 0",
        "assume R0 > 2",
        "claim limsup S <= Lambda/(2*mu)",
    ),
}


def refuted(*lines):
    """The counterexample as a reader has it, once its hypotheses are checked."""
    theorem = theorem_of(*lines)
    found = refute(theorem, 0, certify=certify).counterexample
    assert found.violates == 0 and found.finding
    reader = Reader(theorem, found)
    assert min(reader.hypothesis_margins(), default=0) > -1e-9
    return reader, found


@pytest.mark.parametrize("lines", ORDINARY.values(), ids=ORDINARY)
def test_the_jacobian_contradicts_the_claim(lines):
    reader, found = refuted(*lines)
    model = reader.theorem.model
    assert found.values.keys().isdisjoint(model.states)
    rest = {state: reader.values[f"{state}_star"] for state in model.states}

    def speed(equation, state, step):
        reader.values |= rest | {state: rest[state] + step}
        return reader.value(equation.right)

    assert [speed(own, own.state, 0) for own in model.equations] == pytest.approx([0] * len(rest), abs=1e-9)
    jacobian = [[slope(lambda x, e=e, s=s: speed(e, s, x), 0.0) for s in rest] for e in model.equations]
    assert np.sign(np.linalg.eigvals(jacobian).real.max()) == (1 if lines[-1] == STABLE else -1)


@pytest.mark.parametrize("claim", [STABLE, UNSTABLE])
@pytest.mark.parametrize(
    ("model", "point", "threshold"),
    [
        (DELAY, "at I = 0", "beta*S_star/delta"),
        (RENEWAL_OVER_PAST_TIME, "at F = 0", "S_star*int(A(s), s, 0, inf)"),
        (INFECTION_AGE, "at i = 0", "S_star*int(beta(a)*exp(-int(delta(u), u, 0, a)), a, 0, inf)"),
    ],
    ids=["delay", "renewal", "age"],
)
def test_the_counterexample_is_on_the_other_side_of_the_threshold(model, point, threshold, claim):
    reader, _ = refuted(model, point, claim, f"claim {threshold} > 1")
    assert np.sign(reader.margin(reader.theorem.claims[1].relations[0])) == (1 if claim == STABLE else -1)


def test_floats_alone_refute_no_stability():
    theorem = theorem_of(COMPETITION, "at endemic", STABLE)
    assert refute(theorem, 0).counterexample is None
    assert refute(theorem, 0, certify=lambda question: False).counterexample is None


@pytest.mark.parametrize("lines", CROSSED.values(), ids=CROSSED)
def test_the_flow_leaves_through_the_boundary(lines):
    reader, found = refuted(*lines)
    excess = subtract(*reader.theorem.claims[0].expressions)
    assert reader.value(excess) == pytest.approx(0, abs=1e-6)
    assert max(map(abs, reader.residuals()), default=0) < 1e-6
    assert reader.value(Rate(excess)) == pytest.approx(float(found.value), rel=1e-2)
    assert float(found.value) > 0


def test_an_equilibrium_above_the_bound_refutes_a_limit():
    reader, found = refuted(SIR, "claim limsup I <= Lambda/(2*mu)")
    steady = [reader.value(at_equilibrium(own.right)) for own in reader.theorem.model.equations]
    assert steady == pytest.approx([0, 0], abs=1e-9)
    assert reader.values["I_star"] > reader.values["Lambda"] / (2 * reader.values["mu"])
    assert found.finding == f"the constant solution exceeds the bound by {found.value}"


@pytest.mark.parametrize("lines", NOT_REFUTABLE.values(), ids=NOT_REFUTABLE)
def test_no_counterexample_is_invented(lines):
    assert refute(theorem_of(*lines), 0, certify=certify).counterexample is None


@pytest.mark.parametrize("claim", ["limsup x <= c*a", "invariant x <= c*a", "a <= c"])
def test_a_counterexample_does_not_choose_an_unknown(claim):
    theorem = theorem_of("parameters a\nx' = a - x", "unknown c", f"claim {claim}")
    for asked in (theorem, replace(theorem, unknowns=())):
        assert refute(asked, 0, certify=certify).counterexample is None
    assert refute(theorem_of("parameters a, c\nx' = a - x", f"claim {claim}"), 0).counterexample

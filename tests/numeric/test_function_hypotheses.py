"""Hypotheses on unspecified functions, as papers state them, have witnesses without the prover's help."""

import pytest

from numeric_checks import find_witness
from tests.numeric.examples import theorem_of

ONE = "parameters d, L, m, tau\nfunction f(x)\nx' = -d*x + f(x(t - tau))\nassume m < L < d"
TWO = "parameters a, d, L\nfunction f(S, I)\nS' = a - d*S - f(S, I)\nI' = f(S, I) - d*I"
THREE = """
parameters s, d, a, k, u
function f(x, y, v)
x' = s - d*x - f(x, y, v)*v
y' = f(x, y, v)*v - a*y
v' = k*y - u*v
"""
SEVERAL = """
parameters s, a, k, u, b
function n(x), h(x, v), G(y), P(v)
x' = s - n(x) - h(x, v)
y' = h(x, v) - a*G(y)
v' = k*G(y) - u*P(v)
"""

HYPOTHESES = {
    "a bounded slope": (ONE, "forall s: -L <= f'(s) <= L"),
    "a Lipschitz bound": (ONE, "forall p, q: (f(p) - f(q))^2 <= L^2*(p - q)^2"),
    "strong monotonicity": (ONE, "forall p, q: m*(p - q)^2 <= (f(p) - f(q))*(p - q) <= L*(p - q)^2"),
    "concave between two slopes": (ONE, "forall s: m < f'(s) < L", "forall s: f''(s) < 0"),
    "convex with a bounded slope": (ONE, "forall s: 0 < f'(s) < L", "forall s: f''(s) > 0"),
    "unimodal": (ONE, "forall s: sgn(f'(s)) = sgn(m - s)"),
    "bounded and decreasing": (ONE, "forall s: -L <= f'(s) < 0", "forall s: f(s) >= m"),
    "two points in each argument": (
        TWO,
        "forall x, y, z: f(x + z, y) > f(x, y)",
        "forall x, y, z: f(x, y) < f(x, y + z) < f(x, y)*(y + z)/y",
    ),
    "two bounded slopes": (
        TWO,
        "L < d",
        "forall x, y: 0 < partial(f, 1)(x, y) <= L",
        "forall x, y: 0 < partial(f, 2)(x, y) <= L",
    ),
    "elasticities": (
        TWO,
        "forall x, y: x*partial(f, 1)(x, y) > f(x, y)",
        "forall x, y: 0 < y*partial(f, 2)(x, y) <= f(x, y)/2",
    ),
    "starred values": (
        THREE,
        "forall x, y, v: partial(f, 1)(x, y, v) > 0",
        "let r(x, y, v) = f(x, y, v)/f(x, y_star, v_star)",
        "forall x, y, v: (1 - r(x, y, v))*(1/r(x, y, v) - v/v_star) <= 0",
    ),
    "a sign for each argument": (
        THREE,
        "forall x, y, v, z: f(x + z, y, v) > f(x, y, v) > f(x, y + z, v)",
        "forall x, y, v: -f(x, y, v) <= v*partial(f, 3)(x, y, v) < 0",
    ),
    "several functions": (
        SEVERAL,
        "forall x: G(x) >= x",
        "forall x: P'(x) >= b",
        "forall x: n''(x) < 0 < n'(x)",
        "forall x, v: partial(h, 2)(x, v) > 0",
        "forall x, v, z: h(x, v + z)/P(v + z) < h(x, v)/P(v)",
    ),
}


def theorem_with(model, *lines):
    stated = (line if line.startswith("let") else f"assume {line}" for line in lines)
    return theorem_of(model, "at endemic", *stated, "claim 1 > 0")


@pytest.mark.parametrize("lines", HYPOTHESES.values(), ids=HYPOTHESES)
def test_the_hypotheses_have_a_witness(lines):
    assert all(find_witness(theorem_with(*lines), seed=seed) for seed in range(3))


def test_contradictory_hypotheses_have_none():
    assert find_witness(theorem_with(ONE, "forall s: f'(s) >= d", "forall s: f(s) <= L")) is None


def test_the_prover_is_not_asked_about_what_floats_see_to_fail():
    asked = []
    theorem = theorem_of("", "assume forall x, y: ln(x/y)^2 + ln(x)^2 >= 1/100", "claim 1 > 0")
    assert find_witness(theorem, certify=asked.append) is None
    assert asked == []

"""Equilibria on the boundary, other than the disease-free one."""

import pytest
import sympy

import lasalle
from symbolic.analysis.overview import MAX_FACES, overviews
from symbolic.language import parse

RESPONSES = """
parameters s, d, beta, a, p, k, u, q, r, h, c, b
x' = s - d*x - beta*x*v
y' = beta*x*v - a*y - p*y*z
v' = k*y - u*v - q*v*w
w' = r*v*w - h*w
z' = c*y*z - b*z
"""
SICK_PREY = """
parameters r, K, beta, mu, p, e, d
S' = r*S*(1 - (S + I)/K) - beta*S*I
I' = beta*S*I - mu*I - p*I*Y
Y' = e*p*I*Y - d*Y
"""
SATURATING = """
parameters r, K, p, h, b, d, tau
x' = r*x*(1 - x/K) - p*x*y/(1 + h*x)
y' = b*x(t - tau)*y(t - tau)/(1 + h*x(t - tau)) - d*y
"""


def overview_of(text):
    *_, overview = overviews(parse(text).model)
    return overview


@pytest.mark.parametrize(
    ("model", "zeros"),
    [(RESPONSES, [["w", "z"], ["z"], ["w"]]), (SICK_PREY, [["S", "I", "Y"], ["Y"]])],
    ids=["immune responses", "sick prey"],
)
def test_each_boundary_equilibrium_pastes_back_as_true_claims(model, zeros):
    found = lasalle.analyse(model).to_json()
    assert [own["zero"] for own in found["boundary"]] == zeros
    lines = [model]
    for index, own in enumerate(found["boundary"]):
        lines += [f"theorem face {index}", "at " + ", ".join(f"{state} = 0" for state in own["zero"])]
        lines += [f"assume {condition}" for condition in own["conditions"]]
        lines += [f"claim {state}_star = {value}" for state, value in own["values"].items()]
        lines.append(f"claim characteristic({found['variable']}) = {own['characteristic']}")
    assert [result.verdict for result in lasalle.prove("\n".join(lines))] == ["proved"] * len(zeros)


def test_the_report_and_python_give_them():
    analysis = lasalle.analyse(SICK_PREY)
    assert "Boundary equilibrium without Y\n  S_star = mu/beta\n" in str(analysis)
    assert analysis.boundary["Y",]["S"] == sympy.Symbol("mu") / sympy.Symbol("beta")


@pytest.mark.parametrize(
    ("model", "zeros"),
    [
        ("parameters a, b\nS' = a - b*S*I - S\nI' = b*S*I - I", []),
        ("parameters a, b\nx' = -x*(a + x)\ny' = y*(b - y)", [("x", "y"), ("x",)]),
        ("parameters a, b, N\nS' = a*I - b*S*I\nI' = b*S*I - a*I\nassume S + I = N", []),
        ("parameters a, b\nx' = x*(a - x)\ny' = y*(b - y/x)", [("y",)]),
        ("parameters b\nfunction n(S)\nS' = n(S) - b*S*I\nI' = b*S*I - I", []),
    ],
    ids=["none", "a negative value", "outside the region", "undefined", "a function that need not vanish"],
)
def test_no_point_is_invented(model, zeros):
    assert [own.zeros for own in overview_of(model).boundary] == zeros


def test_the_faces_of_many_species_are_cut_short_with_a_note():
    overview = overview_of("\n".join(f"x{i}' = x{i}*({i + 1} - x{i})" for i in range(6)))
    assert len(overview.boundary) == MAX_FACES
    assert f"Only {MAX_FACES} sets" in overview.notes[-1]


def test_a_denominator_cancels_from_the_terms_that_it_divides():
    found = lasalle.analyse(SATURATING).to_json()["characteristic"]
    assert found["disease_free"] == "(z + r)*(z + d - K*b*exp(-tau*z)/(1 + K*h))"

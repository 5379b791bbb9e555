"""Claims of existence and local stability: true ones are proved, and false ones never are."""

import random
from pathlib import Path

import numpy as np
import pytest
import sympy

import lasalle
from symbolic.analysis.infection import resolve_equilibrium
from symbolic.certificate.storage import dumps, loads
from symbolic.checker import check
from symbolic.language import parse
from symbolic.language.printing import format_model
from symbolic.search import propose

MODELS = Path(__file__).parents[2] / "benchmarks" / "models"
SIR = "parameters L, b, m, c; S' = L - b*S*I - m*S; I' = b*S*I - c*I; let R0 = b*L/(m*c)"
HOLLING = "parameters r, K, m, a, d; x' = r*x*(1 - x/K) - m*x*y/(a + x); y' = y*(m*x/(a + x) - d)"
DELAYED = "parameters r, a, b, tau; N' = N*(r - a*N - b*N(t - tau))"
CLOSED = "parameters b, c, N; S' = c*I - b*S*I; I' = b*S*I - c*I; assume S + I = N"
GENERAL = "parameters L, m, c; function f(S, I); S' = L - f(S, I) - m*S; I' = f(S, I) - c*I"


def theorem_of(model, *lines):
    (theorem,) = parse("\n".join([model, "theorem t", *lines]).replace("; ", "\n")).theorems
    return theorem


def is_proved(theorem):
    (certificate,) = loads(dumps([propose(theorem).certificate]), "stored")
    return check(certificate).complete


@pytest.mark.parametrize(
    ("model", "lines"),
    [
        (SIR, "at endemic; assume R0 > 1; claim exists; claim locally stable; claim S_star = c/b"),
        (SIR, "at I = 0; claim exists; claim characteristic(s) = -3*(s + m)*(s + c - b*L/m)"),
        (SIR, "at endemic; claim characteristic(z) = z^2 + m*R0*z + m*c*(R0 - 1)"),
        (HOLLING, "at endemic; assume K < a + 2*x_star; claim locally stable"),
        (HOLLING, "at endemic; assume K > a + 2*x_star; claim unstable"),
        (HOLLING, "at x = 0, y = 0; claim exists; claim unstable"),
        (DELAYED, "at endemic; assume b < a; claim exists; claim locally stable"),
        (CLOSED, "at endemic; assume b*N > c; claim exists"),
        (GENERAL, "at I = 0; assume forall x: f(x, 0) = 0; claim partial(f, 2)(S_star, 0) >= 0"),
        (
            "parameters a, b, h; x' = a - x - b*int(x(u), u, t - h, t)",
            "at endemic; assume b*h < 1; claim exists; claim locally stable",
        ),
        (
            "parameters a, b, h; x' = b*int(x(u), u, t - h, t) - a*x",
            "at x = 0; assume b*h > a; claim unstable",
        ),
    ],
)
def test_true_claims_are_proved(model, lines):
    assert is_proved(theorem_of(model, lines))


@pytest.mark.parametrize(
    ("model", "lines"),
    [
        (SIR, "at endemic; claim exists"),
        (SIR, "at endemic; assume R0 >= 1; claim exists"),
        (SIR, "at endemic; assume I_star > 1; claim exists"),
        (SIR, "at endemic; assume R0 > 1; assume S <= c/(2*b); claim exists"),
        (SIR, "at S = c/b, I = (R0 - 1)*m/b; claim exists"),
        (SIR, "at I = 0; claim locally stable"),
        (SIR, "at I = 0; assume R0 <= 1; claim locally stable"),
        (SIR, "at I = 0; assume R0 >= 1; claim unstable"),
        (SIR, "at endemic; claim unstable"),
        (SIR, "at I = 0; assume R0 < 1; claim characteristic(z) = (z + m)*(z + c)"),
        (SIR, "at I = 0; claim characteristic(z) = z + c - b*L/m"),
        (SIR, "at I = 0; claim characteristic(z) = 0"),
        (HOLLING, "at endemic; claim locally stable"),
        (HOLLING, "at endemic; assume K = a + 2*x_star; claim locally stable"),
        (DELAYED, "at endemic; claim locally stable"),
        (DELAYED, "at endemic; claim unstable"),
        (CLOSED, "at endemic; claim exists"),
        (GENERAL, "at endemic; claim exists"),
        (GENERAL, "at endemic; claim partial(f, 2)(S_star, I_star) >= 0"),
        ("parameters a, b, c, d; x' = x*(a - b*y); y' = y*(d*x - c)", "at endemic; claim locally stable"),
        ("parameters a, b, c, d; x' = x*(a - b*y); y' = y*(d*x - c)", "at endemic; claim unstable"),
    ],
)
def test_false_claims_are_not(model, lines):
    assert not is_proved(theorem_of(model, lines))


def test_the_report_lists_the_principle_that_is_assumed():
    result = lasalle.prove(theorem_of(SIR, "at endemic; claim locally stable"))
    assert result.verdict == "proved"
    assert any("linearised stability" in each for each in result.assumed)
    assert "Claim 1 is proved by the Routh-Hurwitz criterion: locally stable" in str(result)


def test_a_claim_whose_opposite_holds_is_refuted():
    result = lasalle.prove(theorem_of(SIR, "at I = 0; assume R0 > 1; claim locally stable"))
    assert result.verdict == result.claims[0].verdict == "refuted"
    assert result.counterexample.finding == "a characteristic root has a positive real part"


def test_the_opposite_refutes_nothing_under_absurd_hypotheses():
    result = lasalle.prove(theorem_of(SIR, "at I = 0; assume R0 > 1; assume R0 < 1/2; claim locally stable"))
    assert result.verdict == "undecided"


def test_existence_is_not_proved_from_absurd_hypotheses():
    result = lasalle.prove(theorem_of(SIR, "at endemic; assume R0 > 1; assume R0 < 1/2; claim exists"))
    assert result.verdict == "undecided"


@pytest.mark.parametrize(
    "name",
    [
        "seiar_distributed_delay",
        "vector_host",
        "virus_intracellular_delay",
        "virus_two_distributed_delays",
        "infection_age_virus",
        "tuberculosis",
        "cholera_saturating",
    ],
)
def test_threshold_behaviour_of_other_models(name):
    text = format_model(lasalle.load(MODELS / f"{name}.lyap").model)
    r0 = lasalle.analyse(text).to_json()["R0"]

    for lines in (
        f"at disease-free; assume {r0} < 1; claim locally stable",
        f"at disease-free; assume {r0} > 1; claim unstable",
        f"at endemic; assume {r0} > 1; claim exists; claim locally stable",
    ):
        (theorem,) = parse(text + "\ntheorem t\n" + lines.replace("; ", "\n")).theorems
        assert is_proved(resolve_equilibrium(theorem)), lines


@pytest.mark.parametrize("seed", range(30))
def test_verdicts_on_random_linear_systems_match_their_eigenvalues(seed):
    generator, names = random.Random(seed), ["x", "y", "u", "v"][: 2 + seed % 3]
    matrix = [[generator.randint(-3, 3) - 2 * (i == j) for j in names] for i in names]
    rows = [" + ".join(f"({size})*({x} - a)" for size, x in zip(row, names, strict=True)) for row in matrix]
    model = "parameters a; " + "; ".join(f"{x}' = {row}" for x, row in zip(names, rows, strict=True))
    point = "at " + ", ".join(f"{x} = a" for x in names)
    exact = sympy.Matrix(matrix).charpoly().sqf_part().all_coeffs()
    growth = max(np.roots([float(each) for each in exact]).real)
    assert is_proved(theorem_of(model, point, "claim locally stable")) == (growth < -1e-9)
    assert is_proved(theorem_of(model, point, "claim unstable")) <= (growth > 1e-9)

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
RELAPSE = (
    "parameters L, b, m, c, d, h; S' = L - b*S*I(t - h) - m*S; "
    "I' = b*S*I(t - h) - (m + c)*I + d*R; R' = c*I - (m + d)*R"
)
RELAPSE_AGE = (
    "parameters L, b, m, c; function d(a); S' = L - b*S*I - m*S; "
    "I' = b*S*I - (m + c)*I + int(d(a)*r(t, a), a, 0, inf); "
    "diff(r(t, a), t) + diff(r(t, a), a) = -(m + d(a))*r(t, a); r(t, 0) = c*I"
)
GROUPS = (
    "parameters L, M, m, a, b, c, d, h; let F = a*I(t - h) + b*Y(t - h); let G = c*I(t - h) + d*Y(t - h); "
    "S' = L - S*F - m*S; X' = M - X*G - m*X; I' = S*F - I; Y' = X*G - Y"
)
MIXING = "at I = 0, Y = 0; assume b*c*S_star*X_star < (1 - a*S_star)*(1 - d*X_star)"
CURVED = (
    "parameters L, m, c, d; function F(x); S' = L - S*F(I) - m*S; E' = S*F(I) - c*E; I' = c*E - d*I; "
    "assume F(0) = 0; assume forall x: F'(x) > 0; let R0 = L*F'(0)/(m*d)"
)
LATE_ENTRY = (
    "parameters L, m, b, c, d, h; function p(a); T' = L - m*T - b*T*V; "
    "diff(i(t, a), t) + diff(i(t, a), a) = -d*i(t, a); i(t, 0) = b*T(t - h)*V(t - h); "
    "V' = int(p(a)*i(t, a), a, 0, inf) - c*V"
)
WANING = (
    "parameters L, m, p, s, w; kernel A(u); let mass = int(A(u), u, 0, inf); let v = F*(S + s*W); "
    "F(t) = int(A(u)*v(t - u), u, 0, inf); S' = L - (m + p)*S - F*S + w*W; W' = p*S - (m + w)*W - s*F*W"
)
CLASSES = (
    "parameters L, M, m, a, b, d, h; S' = L - a*S*I(t - h) - m*S; X' = M - b*X*I(t - h) - m*X; "
    "I' = (a*S + b*X)*I(t - h) - d*I"
)
CROWDED = "parameters L, M, a, b, m, d; let J = S*I/(1 + a*S + b*I); S' = L - J - m*S; I' = {}J - d*I"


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


@pytest.mark.parametrize(
    ("model", "true", "false"),
    [
        (RELAPSE, "at endemic", "at I = 0, R = 0; assume b*L < 2*m^2"),
        (RELAPSE_AGE, "at endemic", "at I = 0, r = 0"),
        (GROUPS, "at endemic", "at I = 0, Y = 0; assume a*S_star < 1, d*X_star < 1"),
        (GROUPS, f"{MIXING}; assume a*S_star < 1", MIXING),
        (GROUPS, f"{MIXING}; assume d*X_star < 1", f"{MIXING.replace('<', '<=')}; assume d*X_star < 1"),
        (CURVED, "at endemic; assume forall x: F''(x) <= 0", "at endemic; assume forall x: F''(x) >= 0"),
        (CLASSES, "at endemic", "at I = 0; assume a*S_star < d, b*X_star < d"),
        (LATE_ENTRY, "at endemic", "at i = 0, V = 0"),
    ],
)
def test_stability_is_proved_only_where_it_holds(model, true, false):
    assert is_proved(theorem_of(model, true, "claim locally stable"))
    assert not is_proved(theorem_of(model, false, "claim locally stable"))


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("parameters m, p, c; N' = p*exp(-c*N) - m*N", "parameters m, p, c; N' = p*exp(c*N) - m*N"),
        (f"{CURVED}; assume R0 > 1", f"{CURVED}; assume R0 >= 1"),
        (CROWDED.format("M + "), CROWDED.format("")),
        (CROWDED.format("M*") + "; assume M*L > d*(m + a*L)", CROWDED.format("M*") + "; assume M*L > d*m"),
        (f"{WANING}; assume L*(m + w + s*p)*mass > m*(m + p + w)", f"{WANING}; assume mass > 0"),
    ],
)
def test_existence_is_proved_only_where_it_holds(true, false):
    assert is_proved(theorem_of(true, "at endemic; claim exists"))
    assert not is_proved(theorem_of(false, "at endemic; claim exists"))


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

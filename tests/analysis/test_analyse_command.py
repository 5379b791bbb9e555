"""`lasalle analyse` and `lasalle.analyse`."""

import json
from pathlib import Path

import pytest
import sympy

import lasalle
from symbolic.language.printing import format_model

MODELS = Path(__file__).parents[2] / "benchmarks" / "models"
SEIR = MODELS / "seir_distributed_delay.lyap"


def test_the_report_names_the_splitting_and_the_threshold(command):
    ran = command("analyse", MODELS / "sir.lyap")
    assert ran.status == 0
    for line in (
        "Infected: I",
        "  New infections in I: beta*S*I",
        "  R0 = Lambda*beta/(mu*(mu + gamma))",
        "  I_star = mu/beta*(R0 - 1)",
        "  Positive when R0 > 1",
        "  characteristic(z) = (z + mu)^2*(z + mu + gamma - Lambda*beta/mu)",
    ):
        assert line in ran.out.splitlines()


@pytest.mark.parametrize(
    "name",
    ["seir_distributed_delay", "vector_host", "infection_age_sir", "renewal_finite_memory", "virus_ctl"],
)
def test_the_json_pastes_back_as_true_claims(command, name):
    path = MODELS / f"{name}.lyap"
    found = json.loads(command("analyse", path, "--json").out)
    aged = {own.state for own in lasalle.load(path).model.equations if own.age}
    lines = [format_model(lasalle.load(path).model), f"let reproduction = {found['R0']}"]
    for key in ("disease_free", "endemic"):
        lines += [f"theorem {key}", f"at {key.replace('_', '-')}"]
        for state, value in found[key].items():
            lines.append(
                f"claim forall a: {state}_star(a) = {value}"
                if state in aged
                else f"claim {state}_star = {value}"
            )
        lines.append(f"claim characteristic({found['variable']}) = {found['characteristic'][key]}")
    assert found["format"] == 1
    assert [result.verdict for result in lasalle.prove("\n".join(lines))] == ["proved", "proved"]


def test_python_gets_sympy():
    analysis = lasalle.analyse(SEIR)
    birth, beta, gamma, kappa, mu1, mu2, mu3 = sympy.symbols("Lambda beta gamma kappa mu1 mu2 mu3")
    assert analysis.infected == ("E", "I")
    assert birth * beta * gamma / (mu1 * (mu2 + gamma) * (mu3 + kappa)) == analysis.R0
    assert analysis.disease_free == {"S": birth / mu1, "E": 0, "I": 0, "R": 0}
    assert sympy.simplify(analysis.endemic["S"] * analysis.R0 - birth / mu1) == 0


def test_a_notebook_gets_one_formula():
    text = lasalle.analyse(SEIR)._repr_latex_()
    assert text.startswith("$$\\begin{aligned}")
    assert text.count("$$") == 2
    assert r"\mathcal{R}_" in text


def test_strains_give_the_maximum():
    analysis = lasalle.analyse(MODELS / "competing_strains.lyap")
    assert isinstance(analysis.R0, sympy.Max)
    assert "R0 = max(R1, R2)" in str(analysis)
    assert analysis.endemic is None
    assert "No equilibrium has every state positive" in analysis.notes[0]


def test_three_groups_give_the_matrix():
    found = lasalle.analyse(MODELS / "sir_three_groups.lyap").to_json()
    assert found["R0"] is None
    assert found["next_generation_matrix"][0][1] == "Lambda1*beta12/(mu1*delta2)"


def test_a_model_without_infection_still_gets_its_equilibrium():
    found = lasalle.analyse(MODELS / "mutualism.lyap").to_json()
    assert (found["infected"], found["R0"], found["disease_free"]) == ([], None, None)
    assert found["endemic_conditions"] == ["a11*a22 - a12*a21 > 0"]


def test_an_incidence_without_a_slope_has_no_r0():
    analysis = lasalle.analyse("parameters b, c, m\nS' = b - c*S*sqrt(I) - m*S\nI' = c*S*sqrt(I) - m*I\n")
    assert analysis.R0 is None
    assert "no derivative" in analysis.notes[0]


def test_a_time_out_is_undecided(command):
    ran = command("analyse", MODELS / "twenty_stages.lyap", "--timeout", "0.001")
    assert ran.status == 3
    assert "time-out" in ran.out


def test_bad_input_is_located(command, tmp_path):
    (tmp_path / "bad.lyap").write_text("parameters a\nx' = a - b*x\n", encoding="utf-8")
    ran = command("analyse", tmp_path / "bad.lyap")
    assert ran.status == 2
    assert "bad.lyap:2:10:" in ran.err


def test_r0_is_in_the_parameters_when_the_disease_free_state_is_a_root():
    analysis = lasalle.analyse(
        """parameters s, r, K, k, c
        T' = s + r*T*(1 - T/K) - k*T*I
        I' = k*T*I - c*I
        """
    )
    values = dict(zip(sympy.symbols("s r K k c"), (2, 1, 1, 3, 4), strict=True))
    assert analysis.R0.subs(values) == sympy.Rational(3, 2)


def test_what_the_threshold_implies_is_not_a_further_condition():
    text = """parameters lambda, d, k, eta, a, dL, delta, N, c
    T' = lambda - d*T - k*V*T
    L' = eta*k*V*T - (dL + a)*L
    I' = (1 - eta)*k*V*T - delta*I + a*L
    V' = N*delta*I - c*V
    assume eta < 1"""
    lines = str(lasalle.analyse(text)).splitlines()
    assert [line for line in lines if "Positive when" in line] == ["  Positive when R0 > 1"]


def test_the_json_does_not_nest_the_formula_of_r0():
    assert lasalle.analyse(MODELS / "sir.lyap").to_json()["endemic"]["S"] == "(mu + gamma)/beta"
    assert lasalle.analyse(SEIR).to_json()["endemic"]["S"].count("/") == 1

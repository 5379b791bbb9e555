"""The infected states are read from the structure of a model."""

from pathlib import Path

import pytest

from symbolic.analysis.infection import disease_free, infected_states, resolve_equilibrium
from symbolic.language import load, parse
from symbolic.language.printing import format_model
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import ZERO

MODELS = Path(__file__).parents[2] / "benchmarks" / "models"


def model_of(equations):
    return parse("parameters a, b, c, d, e, k, m, r, w, N\n" + equations.replace("; ", "\n")).model


def split(model):
    infected = infected_states(model)
    receivers = [state for state, _ in disease_free(model).fixed if state not in infected]
    return " ".join(infected), " ".join(receivers)


@pytest.mark.parametrize(
    ("name", "infected", "receivers"),
    [
        ("seiqr_distributed_delay", "E I", "Q R"),
        ("seirs_deaths", "E I", "R"),
        ("vaccination", "I", ""),
        ("relapse", "I R", ""),
        ("vector_host", "I_h I_v", ""),
        ("ross_macdonald", "x y", ""),
        ("virus_absorption", "y v", ""),
        ("virus_ctl", "y v", "z"),
        ("water_borne", "I W", "R"),
        ("competing_strains", "I1 I2", ""),
        ("renewal_infinite_memory", "F", "I R"),
        ("infection_age_virus", "i V", ""),
        ("susceptibility_age_seir", "E I", ""),
        ("food_chain", "y", "z"),
    ],
)
def test_models_from_the_literature(name, infected, receivers):
    assert split(load(MODELS / f"{name}.lyap").model) == (infected, receivers)


@pytest.mark.parametrize(
    ("equations", "infected", "receivers"),
    [
        pytest.param("S' = -b*S*I; I' = b*S*I - c*I; R' = c*I", "I", "R", id="closed SIR"),
        pytest.param("S' = c*I - b*S*I; I' = b*S*I - c*I", "I", "", id="closed SIS"),
        pytest.param("I' = b*I*(N - I) - c*I", "I", "", id="SIS in one equation"),
        pytest.param(
            "S' = r*S*(1 - S/k) - b*S*I + c*I; I' = b*S*I - (c + m)*I", "I", "", id="logistic hosts"
        ),
        pytest.param(
            "S' = m*(S + I + R) - b*S*I - m*S; I' = b*S*I - (c + m)*I; R' = c*I - m*R", "I", "R", id="births"
        ),
        pytest.param(
            "S' = a - S*(1 - exp(-b*I)) - m*S; I' = S*(1 - exp(-b*I)) - c*I", "I", "", id="Ivlev incidence"
        ),
        pytest.param(
            "S' = a - b*S*I - m*S; I' = b*S*I - c*I; R' = c*I - (m + w)*R + k*W; W' = w*R - (m + k)*W",
            "I",
            "R W",
            id="waning and boosting",
        ),
        pytest.param(
            "S' = a - b*S*I - d*S*J - m*S; I' = b*S*I - (c + k)*I; J' = k*I + d*S*J - c*J",
            "I J",
            "",
            id="a strain that mutates",
        ),
        pytest.param(
            "S' = r*S*(1 - S/k) - b*S*I - a*S*P; I' = b*S*I - c*I*P - m*I; P' = e*a*S*P + e*c*I*P - d*P",
            "I",
            "",
            id="infected prey",
        ),
        pytest.param(
            "H' = a - b*H*Y - m*H; I' = b*H*Y - c*I; L' = r*(X + Y) - k*L - e*L^2; "
            "X' = k*L - d*X*I - w*X; Y' = d*X*I - w*Y",
            "I Y",
            "",
            id="vectors with larvae",
        ),
    ],
)
def test_other_structures(equations, infected, receivers):
    assert split(model_of(equations)) == (infected, receivers)


def test_names_play_no_part():
    assert split(model_of("R' = a - b*R*S - m*R; S' = b*R*S - c*S; I' = c*S - m*I")) == ("S", "I")


def test_the_model_may_name_them():
    assert split(model_of("infected y; x' = x*(a - b*x - c*y); y' = y*(d - e*x - k*y)")) == ("y", "")


def test_a_theorem_gets_its_zeros():
    text = format_model(load(MODELS / "sir.lyap").model)
    (theorem,) = parse(text + "\ntheorem t\nat disease-free\nclaim S_star > 0\n").theorems
    equilibrium = resolve_equilibrium(theorem).equilibrium
    assert (equilibrium.fixed, equilibrium.to_infer) == ((("I", ZERO), ("R", ZERO)), False)


def test_a_model_without_infection_is_refused_at_the_line():
    (theorem,) = parse(
        "parameters a, b\nx' = a - b*x\ntheorem t\nat disease-free\nclaim x_star > 0\n"
    ).theorems
    with pytest.raises(InputError, match="cannot tell which states are infected") as caught:
        resolve_equilibrium(theorem)
    assert caught.value.location.line == 4
    assert "infected E, I" in caught.value.remedy

"""Finding functionals, with every answer sent through the checker."""

from dataclasses import replace
from pathlib import Path

import pytest

import lasalle
from symbolic.language.printing import format_condition, format_expression
from symbolic.search.finder.parts import families
from symbolic.search.finder.polishing import functional
from symbolic.search.finder.weights import WeightSearch
from symbolic.search.prover import open_workspace, situation_of

ROOT = Path(__file__).parents[2]
MODELS = ROOT / "benchmarks" / "models"


def bare_theorems():
    paths = sorted([*(ROOT / "proofs").rglob("*.lyap"), *(ROOT / "tests" / "cases").glob("*.lyap")])
    return [
        pytest.param(
            replace(theorem, functional=replace(theorem.functional, body=None), claims=(), unknowns=()),
            id=f"{path.parent.name}/{path.stem}: {theorem.name}",
        )
        for path in paths
        for theorem in lasalle.load(path).theorems
        if theorem.expected == "proved" and theorem.functional
    ]


def found_at(name, equilibrium):
    (result,) = (each for each in lasalle.find(MODELS / f"{name}.lyap") if each.name.startswith(equilibrium))
    assert result.verdict == "proved", result
    return result


def conditions_of(result):
    return [format_condition(condition) for condition in result.found.conditions]


@pytest.mark.parametrize("theorem", bare_theorems())
def test_each_published_theorem_is_found_again(theorem):
    result = lasalle.prove(theorem)
    assert result.verdict == "proved", result


@pytest.mark.parametrize(
    "name",
    ["sir_two_groups", "sir_three_groups", "sir_four_groups", "twenty_stages", "twenty_stages_with_deaths"],
)
def test_weights_of_large_models(name):
    result = found_at(name, "endemic")
    assert (result.invariant_set, conditions_of(result)) == ("equilibrium", [])


def test_the_weights_are_what_a_person_would_write():
    body = found_at("seir_distributed_delay", "endemic").theorem.functional.body
    assert format_expression(body).startswith("S_star*g(S/S_star) + E_star*g(E/E_star) + ")


@pytest.mark.parametrize(
    "name",
    [
        "sirs_deaths",
        "seis_distributed_delay",
        "tuberculosis",
        "infection_age_sir",
        "twenty_stages_with_deaths",
    ],
)
def test_the_threshold_is_r0_and_nothing_stronger(name):
    result = found_at(name, "disease-free")
    assert (result.invariant_set, conditions_of(result)) == ("equilibrium", ["R0 <= 1"])


def test_an_invasion_condition_is_strict_where_equality_leaves_a_line_of_equilibria():
    result = found_at("competing_strains", "first strain alone")
    assert conditions_of(result) == ["beta2*S_star < mu + gamma2"]


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "models" / "unstable").glob("*.lyap")), ids=str)
def test_nothing_is_found_without_global_stability(path):
    findings = lasalle.find(path)
    assert len(findings) > 0
    assert not findings.proved


def test_a_failure_names_the_families_and_what_blocked_them():
    (result,) = lasalle.prove(
        "parameters b, beta, mu\nS' = b - beta*S*I - mu*S\nI' = beta*S*I - mu*I\n"
        "theorem no threshold\nat I = 0\nlyapunov V = auto\n"
    )
    assert result.verdict == "undecided"
    assert result.blocked[0].family == "Volterra terms"
    assert all("I" in format_expression(term) for term in result.blocked[0].terms)
    assert result.blocked[0].terms


SIR = "parameters b, beta, mu, d\nS' = b - beta*S*I - mu*S\nI' = beta*S*I - d*I\ntheorem t\nat endemic\n"


def test_unknown_weights_are_reported():
    (result,) = lasalle.prove(SIR + "unknown c\nlyapunov V = g(S/S_star) + c*g(I/I_star)\n")
    assert result.verdict == "proved"
    assert [(name, format_expression(value)) for name, value in result.found.constants] == [
        ("c", "I_star/S_star")
    ]


def test_unknowns_are_not_all_set_to_zero():
    (result,) = lasalle.prove(SIR + "unknown c1, c2\nlyapunov V = c1*(S - S_star)^2 + c2*(I - I_star)^2\n")
    assert result.verdict == "undecided"


@pytest.mark.parametrize(
    ("file", "zeros", "unknowns", "rest"),
    [
        (
            "seir",
            "E = 0, I = 0, R = 0",
            "c1, c2, c3",
            "c3*int(f(tau)*int(I(u), u, t - tau, t), tau, 0, h)",
        ),
        (
            "seiar",
            "E = 0, I = 0, A = 0, R = 0",
            "c1, c2, c3, c4, c5",
            "c3*A + c4*int(f1(tau)*int(I(u), u, t - tau, t), tau, 0, h1)"
            " + c5*int(f2(tau)*int(A(u), u, t - tau, t), tau, 0, h2)",
        ),
    ],
)
def test_the_constants_that_liu_and_wu_leave_to_be_determined(file, zeros, unknowns, rest):
    model = (ROOT / "proofs" / "liu_wu" / f"{file}.lyap").read_text(encoding="utf-8").split("\ntheorem")[0]
    (result,) = lasalle.prove(
        f"{model}\ntheorem t\nat {zeros}\nassume R0 <= 1\nunknown {unknowns}\n"
        f"lyapunov V = (S - S0)^2/2 + c1*E + c2*I + {rest}\n"
    )
    assert (result.verdict, result.invariant_set) == ("proved", "equilibrium"), result
    assert format_expression(dict(result.found.constants)["c1"]) == "S0"


def test_programs_outlast_a_reader_that_stops_early():
    (theorem,) = lasalle.parse(SIR.replace("at endemic", "at I = 0") + "lyapunov V = auto\n").theorems
    workspace = open_workspace(theorem)
    _, parts = next(families(workspace))
    search = WeightSearch(situation_of(workspace), [part.tree for part in parts])
    first = next(search.programs_for(1))
    assert list(map(format_expression, search.blocking_terms(1))) in (["I"], ["S*I"])
    everything = list(search.programs_for(1))
    assert everything[0] is first
    assert len(everything) > 1
    assert list(search.programs_for(1)) == everything


SIS = "parameters b, beta, mu, d, r\nS' = b - beta*S*I - mu*S + r*I\nI' = beta*S*I - (d + r)*I\n"
PREDATION = "parameters r, a, b, e, d\nx' = x*(r - a*x - b*y)\ny' = y*(e*b*x - d)\n"


@pytest.mark.parametrize(
    ("model", "form", "values"),
    [
        (SIS, "c1*(S - S_star + c2*(I - I_star))^2 + I_star*g(I/I_star)", ["beta/(2*(mu + d))", "1"]),
        (SIS, "(S - c1)^2/2 + c2*I_star*g(I/I_star)", ["S_star", "d/beta"]),
        (PREDATION, "x_star*g(x/x_star) + c1*c2*y_star*g(y/y_star)", ["1", "1/e"]),
        (PREDATION, "c1*(x_star*g(x/x_star) + y_star*g(y/y_star)/c2)", ["1", "e"]),
        (PREDATION, "4*e*x_star*g(x/x_star)/c1^2 + y_star*g(y/c2)", ["2", "y_star"]),
    ],
)
def test_unknowns_that_are_no_plain_weights(model, form, values):
    (result,) = lasalle.prove(f"{model}theorem t\nat endemic\nunknown c1, c2\nlyapunov V = {form}\n")
    assert (result.verdict, result.invariant_set) == ("proved", "equilibrium"), result
    assert [format_expression(value) for _, value in result.found.constants] == values


def test_an_unknown_in_a_sum_cancels_a_transfer_with_a_yield():
    (result,) = lasalle.prove(
        "parameters b, beta, mu, d, e\nS' = b - beta*S*I - mu*S\nI' = e*beta*S*I - d*I\n"
        "theorem t\nat endemic\nunknown c1, c2\n"
        "lyapunov V = (S - S_star + c1*(I - I_star))^2 + c2*g(I/I_star)\n"
    )
    assert result.verdict == "proved"
    assert format_expression(dict(result.found.constants)["c1"]) == "1/e"


@pytest.mark.parametrize("form", ["(S - S_star + c*(I - I_star))^2", "g(I/I_star)/(c - 1)", "c"])
def test_unknowns_that_no_value_fits(form):
    (result,) = lasalle.prove(f"{SIR}unknown c\nlyapunov V = {form}\n")
    assert (result.verdict, result.internal_error) == ("undecided", None)


def found_for(path, name):
    """What `auto` makes of a theorem that comes with a functional."""
    (theorem,) = (
        each for each in lasalle.load(ROOT / "tests" / "models" / path).theorems if each.name == name
    )
    return lasalle.prove(replace(theorem, functional=replace(theorem.functional, body=None), claims=()))


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("sirs_saturating_composite.lyap", "endemic"),
        ("gompertz.lyap", "volterra"),
        ("theta_logistic.lyap", "interior"),
        ("lv_two_kernels.lyap", "dominance"),
        ("discounted_relapse.lyap", "free"),
        ("two_group_sir_perron.lyap", "disease-free"),
        ("two_group_sis_perron.lyap", "free"),
    ],
)
def test_functionals_beyond_plain_volterra_weights(path, name):
    result = found_for(path, name)
    assert (result.verdict, result.invariant_set) == ("proved", "equilibrium"), result


def test_no_weight_divides_by_a_mass_that_may_be_zero():
    (theorem,) = lasalle.load(ROOT / "tests" / "models" / "renewal_two_groups.lyap").theorems
    workspace = open_workspace(theorem)
    _, parts = next(families(workspace))
    search = WeightSearch(situation_of(workspace), [part.tree for part in parts])
    weighting = next(search.unconditional(0))
    body = functional(workspace, parts, weighting.weights)
    assert (
        lasalle.prove(replace(theorem, functional=replace(theorem.functional, body=body))).verdict == "proved"
    )
    assert len(search.cautious(weighting).conditions) == 2


def test_a_threshold_with_a_root_in_a_sum_is_added_without_the_root():
    result = found_at("variants/malaria_latent", "disease-free")
    assert (result.invariant_set, conditions_of(result)) == ("equilibrium", ["T1 <= 1"])

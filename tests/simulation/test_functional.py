"""V and the terms of V' along solutions, and the command that shows them."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import cumulative_simpson

import lasalle
from lasalle.cli import main

CASES = Path(__file__).parents[1] / "cases"
SIR = ["Lambda=1", "mu=0.2", "gamma=0.3", "beta=0.4"]
DELAY = ["Lambda=1", "mu1=0.2", "mu2=0.2", "mu3=0.2", "gamma=1", "kappa=0.5", "h=2", "f(tau)=2*tau/h^2"]
GENERAL = ["Lambda=1", "muS=0.2", "muI=0.3", "gamma=0.2", "h=1", "k(tau)=1", "f(S, I)=S*I/(1 + I)"]
AGE = ["Lambda=1", "mu=1", "delta=0.5", "m(a)=0.1 + a/50", "beta(a)=a/(1 + a)"]
RUNS = {
    "ordinary": ("sir", SIR, "constants dropped"),
    "distributed delay": ("seir_delay", [*DELAY, "beta=0.6", "I(t)=1 + t/4"], "endemic"),
    "double integral": ("seir_delay", [*DELAY, "beta=0.1"], "disease-free"),
    "discrete delay": ("sir_latent", ["b=1", "beta=1", "d=0.2", "K=1", "tau=1"], "endemic"),
    "general incidence": ("sir_general", [*GENERAL, "beta=0.5"], "endemic"),
    "partial derivative": ("sir_general", [*GENERAL, "beta=0.05"], "disease-free"),
    "renewal": ("renewal", ["lambda=1", "mu=0.3", "A(tau)=tau*exp(-tau)"], "endemic"),
    "age": ("seir_age", [*AGE, "epsilon=0.8"], "endemic"),
}


@pytest.mark.parametrize("name", RUNS)
def test_the_terms_add_up_to_the_fall_of_the_functional(name):
    file, values, theorem = RUNS[name]
    run = lasalle.simulate(CASES / f"{file}.lyap", values, until=5, steps=500)
    assert (run.theorem.name, run.warnings, run.first_rise()) == (theorem, (), None)
    assert all(values.min() > -1e-9 for values in run.terms.values())
    fall = cumulative_simpson(run.derivative, x=run.times, initial=0)
    assert run.functional - run.functional[0] == pytest.approx(fall, abs=1e-3 * run.functional[0])


def test_a_refuted_functional_is_seen_to_rise():
    run = lasalle.simulate(CASES / "sir.lyap", [*SIR, "S=5", "I=2"], theorem="wrong weight")
    assert run.first_rise() < 0.5
    assert not run.terms
    assert "refuted" in run.warnings[0]


def test_an_equilibrium_that_does_not_exist_leaves_the_states():
    run = lasalle.simulate(CASES / "sir.lyap", [*SIR, "beta=0.05"], until=200)
    assert (run.functional, run.equilibrium) == (None, None)
    assert "was not found" in run.warnings[0]
    assert run.states["S"][-1] == pytest.approx(5, rel=1e-4)


def test_a_broken_threshold_is_named():
    run = lasalle.simulate(CASES / "seir_delay.lyap", [*DELAY, "beta=1"], theorem="disease-free", until=1)
    assert run.warnings == ("these values break the hypothesis R0 <= 1",)


def test_the_default_start_lies_in_the_region_and_another_is_reported():
    values = ["beta=2", "gamma=1", "N=10"]
    inside = lasalle.simulate(CASES / "sis_closed.lyap", values)
    assert inside.warnings == ()
    assert inside.states["S"][0] + inside.states["I"][0] == pytest.approx(10)
    assert inside.functional[0] > 0.01
    outside = lasalle.simulate(CASES / "sis_closed.lyap", [*values, "S=1", "I=1"])
    assert "outside the region S + I = N" in outside.warnings[0]


def test_the_command_writes_a_figure_a_table_and_json(tmp_path, capsys):
    plot, table = tmp_path / "run.png", tmp_path / "run.csv"
    options = ["--set", *SIR[:2], "--set", *SIR[2:], "--plot", str(plot), "--csv", str(table), "--json"]
    assert main(["simulate", str(CASES / "sir.lyap"), *options]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["equilibrium"] == pytest.approx({"S": 1.25, "I": 1.5})
    assert plot.read_bytes().startswith(b"\x89PNG")
    header, *rows = csv.reader(table.read_text().splitlines())
    assert header == ["t", "S", "I", "V", *(term["term"] for term in record["terms"])]
    assert np.array(rows, dtype=float)[:, 3] == pytest.approx(record["functional"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "no value for Lambda, beta, mu, gamma"),
        (["--set", *SIR, "--theorem", "nope"], '"wrong weight"'),
        (["--set", *SIR, "--until", "nan"], "positive number"),
        (["--set", *SIR, "--plot", "figure.doc"], "unknown picture format"),
    ],
)
def test_bad_options_end_with_status_2(options, words, capsys):
    assert main(["simulate", str(CASES / "sir.lyap"), *options]) == 2
    assert words in capsys.readouterr().err


def test_the_figure_has_a_panel_for_each_thing_and_takes_any_title():
    text = (CASES / "seir_age.lyap").read_text().replace("title SEIR", r"title $5 \frac{ 100% $")
    run = lasalle.simulate(text, RUNS["age"][1], until=5, steps=500)
    assert [axes.get_ylabel().split(" ")[0] for axes in run.plot().axes] == [
        "states",
        "$V(t)",
        "share",
        "age",
    ]
    assert run._repr_png_().startswith(b"\x89PNG")

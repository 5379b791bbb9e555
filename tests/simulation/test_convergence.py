"""Each model class against a known solution or an equivalent ordinary model."""

from pathlib import Path
from runpy import run_path

import numpy as np
import pytest

import lasalle

EXAMPLE = run_path(str(Path(__file__).parents[2] / "examples" / "convergence.py"))


def test_logistic_growth_is_its_closed_form():
    run = lasalle.simulate("parameters r, K\nx' = r*x*(1 - x/K)\n", {"r": 1, "K": 5, "x": 0.01}, until=15)
    assert run.states["x"] == pytest.approx(5 / (1 + 499 * np.exp(-run.times)), rel=1e-7)
    assert run.equilibrium == pytest.approx({"x": 5})


@pytest.mark.parametrize("name", EXAMPLE["PROBLEMS"])
def test_second_order_with_a_fair_estimate_of_the_error(name):
    (coarse, _), (fine, run) = (EXAMPLE["measure"](name, steps) for steps in (500, 1000))
    assert fine < 2e-4
    assert coarse / fine == pytest.approx(4, rel=0.15)
    assert run.error > fine / 2


def test_steps_are_doubled_until_the_tolerance_is_met():
    model, values, _ = EXAMPLE["PROBLEMS"]["renewal, infinite memory"]
    run = lasalle.simulate(model, values, until=10)
    assert run.steps > 500
    assert run.error <= 1e-4


@pytest.mark.parametrize("name", ["renewal, infinite memory", "age of infection", "age of the host"])
def test_the_equilibrium_is_that_of_the_ordinary_model(name):
    model, values, _ = EXAMPLE["PROBLEMS"][name]
    assert lasalle.simulate(model, values, until=1, steps=1).equilibrium["S"] == pytest.approx(0.5, rel=1e-4)


def test_a_start_that_differs_from_the_history():
    model = "parameters tau\nx' = x(t - tau)\n"
    run = lasalle.simulate(model, {"tau": 1, "x": 0, "x(0)": 1}, until=2)
    assert run.states["x"] == pytest.approx(np.maximum(1, run.times), abs=1e-3)


def test_a_finite_greatest_age():
    model = """
    parameters b, omega
    diff(u(t, a), t) + diff(u(t, a), a) = 0
    u(t, 0) = b/(1 + int(u(t, a), a, 0, omega))
    """
    run = lasalle.simulate(model, {"b": 3, "omega": 2}, until=20, steps=1000)
    assert run.equilibrium["u"] == pytest.approx(2, rel=1e-6)
    assert run.states["u"][-1] == pytest.approx(2, rel=1e-3)


def test_a_deep_trough_between_outbreaks_stays_positive():
    values = {"Lambda": 40, "mu": 4e-5, "beta": 1e-6, "c": 0.2, "S": 1e6, "I": 1}
    run = lasalle.simulate(EXAMPLE["SIR"], values, until=20_000)
    assert 0 < run.states["I"].min() < 1e-100
    assert run.states["I"][600:].max() > 100
    assert run.equilibrium["S"] == pytest.approx(2e5)

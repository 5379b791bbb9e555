"""What `--set` accepts, and what it says about the rest."""

import numpy as np
import pytest
import sympy

import lasalle

DELAYED = """
parameters beta, mu1, h
kernel f(tau)
assume normal: int(f(tau), tau, 0, h) = 1
let R0 = beta/mu1
S' = mu1 - mu1*S - beta*S*int(f(tau)*I(t - tau), tau, 0, h)
I' = beta*S*int(f(tau)*I(t - tau), tau, 0, h) - mu1*I
"""
GOOD = ["beta=2", "mu1=1", "h=1", "f(tau)=1/h"]


def short_run(values):
    return lasalle.simulate(DELAYED, values, until=1, steps=1)


def test_all_missing_values_are_listed_as_they_are_to_be_written():
    with pytest.raises(lasalle.InputError) as caught:
        short_run(["mu1=1"])
    assert caught.value.cause == "no value for beta, h, f(tau)"
    assert caught.value.remedy == 'Add: --set beta=... h=... "f(tau)=..."'


def test_values_may_use_each_other_in_any_order_and_any_spelling():
    run = short_run(["f(τ)=2 τ/h²", "β=3·μ₁", "h=beta/2", "mu_1=5", "μ₁=1/2", "S=1.5*S_star", "I=1/R0"])
    assert run.parameters == {"beta": 1.5, "mu1": 0.5, "h": 0.75}
    assert run.states["S"][0] == pytest.approx(0.5)
    assert run.states["I"][0] == pytest.approx(1 / 3)
    assert run.warnings == ()


def test_python_numbers_and_sympy_expressions():
    values = {sympy.Symbol("beta"): np.float64(2), "mu1": sympy.Rational(1, 2), "h": 1e-1}
    run = short_run(values | {"f(s)": 1 / sympy.Symbol("h")})
    assert run.parameters == {"beta": 2, "mu1": 0.5, "h": 0.1}


def test_a_history_in_either_spelling():
    by_time, by_lag = (short_run([*GOOD, history]) for history in ("I(t)=2 - t", "I(t - tau)=2 + tau"))
    assert np.array_equal(by_time.states["I"], by_lag.states["I"])
    assert by_time.states["I"][-1] > short_run([*GOOD, "I=2"]).states["I"][-1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("beta", "expected name=value"),
        ("beta=", "expected name=value"),
        ("bta=1", "Did you mean beta?"),
        ("R0=2", "defined by the file"),
        ("beta=S", "cannot depend on a state"),
        ("beta=t", "cannot depend on the time"),
        ("beta=beta + 1", "circle"),
        ("beta=exp(1000)", "not a finite number"),
        ("beta=2*typo", "typo"),
        ("beta(x)=1", "write this as beta=..."),
        ("f(a, b)=1", "write this as f(tau)=..."),
        ("I(3)=1", "write a history"),
        ("I=ln(t)", "not finite"),
    ],
)
def test_a_bad_value_gets_its_cause(line, words):
    with pytest.raises(lasalle.InputError) as caught:
        short_run([*GOOD, line])
    assert words in f"{caught.value.cause} {caught.value.remedy}"


def test_a_value_is_never_run_as_python(tmp_path):
    marker = tmp_path / "ran"
    with pytest.raises(lasalle.InputError):
        short_run([*GOOD, f"beta=open('{marker}', 'w')"])
    assert not marker.exists()


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("f(tau)=3", "break the hypothesis normal"),
        ("f(tau)=6*tau - 2", "f(tau) takes negative values"),
        ("beta=0", "beta is declared positive, but is 0"),
    ],
)
def test_values_against_the_file_are_run_with_a_warning(line, warning):
    (given,) = short_run([*GOOD, line]).warnings
    assert warning in given


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("parameters a\nx' = a*x^2\n", "stops being finite"),
        ("parameters a\nx' = a*x^2 + x(t - a)\n", "stops being finite"),
        ("parameters a\ndiff(u(t, b), t) + diff(u(t, b), b) = 0\nu(t, 0) = a\n", "does not die out"),
    ],
)
def test_a_model_that_cannot_be_run(model, words):
    with pytest.raises(lasalle.InputError, match=words):
        lasalle.simulate(model, {"a": 1}, until=5, steps=500)


def test_the_default_run_ends_soon_after_a_single_outbreak():
    model = "parameters b, c\nS' = -b*S*I\nI' = b*S*I - c*I\n"
    run = lasalle.simulate(model, {"b": 0.001, "c": 0.1, "S": 999, "I": 1})
    assert run.times[-1] == 100
    assert run.states["I"][-1] < 1


def test_the_default_run_is_one_that_equal_steps_can_follow():
    model = "parameters a\nx' = a - a*x\ny' = x(t - 1) - y\n"
    run = lasalle.simulate(model, {"a": 1e-6}, steps=500)
    assert run.times[-1] <= 500


def test_a_default_profile_that_is_read_at_one_age_starts_without_a_jump():
    model = """
    parameters b, h, m
    diff(j(t, a), t) + diff(j(t, a), a) = -m*j(t, a)
    j(t, 0) = b*A
    A' = j(t, h) - A/2 - A^2
    """
    run = lasalle.simulate(model, {"b": 2, "h": 1, "m": 0.2})
    assert run.warnings == ()
    assert run.error <= 1e-4 and run.steps <= 2000

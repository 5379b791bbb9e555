"""Each model class against a known solution or an equivalent ordinary model."""

import numpy as np
import pytest

import lasalle

ORDINARY = """
parameters Lambda, mu, beta, c
S' = Lambda - mu*S - beta*S*I
I' = beta*S*I - c*I
"""
RATES = {"Lambda": 1, "mu": 0.5, "beta": 2, "c": 1}

# Each of these is the ordinary model in disguise: I is the whole infected class.
DISGUISES = {
    "renewal": (
        """
        parameters Lambda, mu, beta, c
        kernel A(tau)
        F(t) = int(A(tau)*F(t - tau)*S(t - tau), tau, 0, inf)
        S' = Lambda - mu*S - F*S
        """,
        {"A(tau)": "beta*exp(-c*tau)", "S": 2, "F": 0.05},
    ),
    "past time": (
        """
        parameters Lambda, mu, beta, c
        J(t) = beta*S*int(exp(-c*(t - u))*J(u), u, -inf, t)
        S' = Lambda - mu*S - J
        """,
        {"S": 2, "J(t)": "0.3*exp(2*t)"},
    ),
    "infection age": (
        """
        parameters Lambda, mu, beta, c
        function b(a)
        S' = Lambda - mu*S - S*int(b(a)*i(t, a), a, 0, inf)
        diff(i(t, a), t) + diff(i(t, a), a) = -c*i(t, a)
        i(t, 0) = S*int(b(a)*i(t, a), a, 0, inf)
        """,
        {"b": "beta", "S": 2, "i(0, a)": "0.4*a*exp(-2*a)"},
    ),
    "host age": (
        """
        parameters Lambda, mu, beta, c
        let force = beta*int(i(t, b), b, 0, inf)
        diff(S(t, a), t) + diff(S(t, a), a) = -mu*S(t, a) - force*S(t, a)
        S(t, 0) = Lambda
        diff(i(t, a), t) + diff(i(t, a), a) = force*S(t, a) - c*i(t, a)
        i(t, 0) = 0
        """,
        {"S(0, a)": "exp(-a/2)", "i(0, a)": "0.1*exp(-a)"},
    ),
}


def error_against(exact, model, values, state, steps, until):
    run = lasalle.simulate(model, values, until=until, steps=steps)
    truth = exact(run.times)
    return np.abs(run.states[state] - truth).max() / np.abs(truth).max(), run


def test_logistic_growth_is_its_closed_form():
    run = lasalle.simulate("parameters r, K\nx' = r*x*(1 - x/K)\n", {"r": 1, "K": 5, "x": 0.01}, until=15)
    assert run.states["x"] == pytest.approx(5 / (1 + 499 * np.exp(-run.times)), rel=1e-7)
    assert run.equilibrium == pytest.approx({"x": 5})


@pytest.mark.parametrize("name", DISGUISES)
def test_second_order_against_the_equivalent_ode(name):
    model, values = DISGUISES[name]
    ordinary = lasalle.simulate(ORDINARY, {**RATES, "S": 2, "I": 0.1}, until=10)

    def exact(times):
        return np.interp(times, ordinary.times, ordinary.states["S"])

    (coarse, _), (fine, run) = (error_against(exact, model, RATES | values, "S", n, 10) for n in (500, 1000))
    assert fine < 2e-4
    assert coarse / fine == pytest.approx(4, rel=0.15)
    assert run.error > fine / 2
    assert run.equilibrium["S"] == pytest.approx(0.5, rel=1e-4)


def test_discrete_delay_against_an_exponential_solution():
    model = "parameters k, tau\nx' = k*x(t - tau)\n"
    values = {"tau": 0.7, "k": "exp(tau/2)/2", "x(t)": "exp(t/2)"}
    errors = [error_against(lambda t: np.exp(t / 2), model, values, "x", n, 7)[0] for n in (500, 1000)]
    assert errors[1] < 1e-5
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.1)


def test_distributed_delay_against_a_sine():
    # The mean of -sin over the last half period is 2*cos(t)/pi, so x = sin solves this.
    model = "parameters h\nkernel f(tau)\nx' = -int(f(tau)*x(t - tau), tau, 0, h)\n"
    values = {"h": np.pi, "f(tau)": "1/2"}
    series = " + ".join(
        f"({(-1) ** k})*t^{2 * k + 1}/{np.prod(range(1, 2 * k + 2), dtype=object)}" for k in range(9)
    )
    errors = [error_against(np.sin, model, values | {"x(t)": series}, "x", n, 20)[0] for n in (500, 1000)]
    assert errors[1] < 1e-3
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.2)


def test_steps_are_doubled_until_the_tolerance_is_met():
    model, values = DISGUISES["renewal"]
    run = lasalle.simulate(model, RATES | values, until=20)
    assert run.steps > 500
    assert run.error <= 1e-4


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
    run = lasalle.simulate(ORDINARY, values, until=20_000)
    assert 0 < run.states["I"].min() < 1e-100
    assert run.states["I"][600:].max() > 100
    assert run.equilibrium["S"] == pytest.approx(2e5)

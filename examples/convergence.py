"""The error of `lasalle.simulate` against known solutions, as the steps are doubled."""

from math import factorial

import numpy as np

import lasalle

RATES = {"Lambda": 1, "mu": 0.5, "beta": 2, "c": 1}
DECLARED = "parameters Lambda, mu, beta, c\n"
SIR = f"""{DECLARED}
S' = Lambda - mu*S - beta*S*I
I' = beta*S*I - c*I
"""
RENEWAL = f"""{DECLARED}
kernel A(tau)
F(t) = int(A(tau)*F(t - tau)*S(t - tau), tau, 0, inf)
S' = Lambda - mu*S - F*S
"""
PAST_TIME = f"""{DECLARED}
J(t) = beta*S*int(exp(-c*(t - u))*J(u), u, -inf, t)
S' = Lambda - mu*S - J
"""
INFECTION_AGE = f"""{DECLARED}
S' = Lambda - mu*S - beta*S*int(i(t, a), a, 0, inf)
diff(i(t, a), t) + diff(i(t, a), a) = -c*i(t, a)
i(t, 0) = beta*S*int(i(t, a), a, 0, inf)
"""
HOST_AGE = f"""{DECLARED}
let force = beta*int(i(t, b), b, 0, inf)
diff(S(t, a), t) + diff(S(t, a), a) = -mu*S(t, a) - force*S(t, a)
S(t, 0) = Lambda
diff(i(t, a), t) + diff(i(t, a), a) = force*S(t, a) - c*i(t, a)
i(t, 0) = 0
"""
SINE_SERIES = " + ".join(f"({(-1) ** k})*t^{2 * k + 1}/{factorial(2 * k + 1)}" for k in range(9))


def susceptibles(times):
    run = lasalle.simulate(SIR, {**RATES, "S": 2, "I": 0.1}, until=10)
    return np.interp(times, run.times, run.states["S"])


# For each model: its text, its values, and the true S. The initial data all amount to S = 2, I = 0.1.
PROBLEMS = {
    "discrete delay, against exp(t/2)": (
        "parameters k, tau\nS' = k*S(t - tau)",
        {"tau": 1, "k": "exp(tau/2)/2", "S(t)": "exp(t/2)"},
        lambda times: np.exp(times / 2),
    ),
    "distributed delay, against sin t": (
        "parameters h\nS' = -int(S(t - tau), tau, 0, h)/2",
        {"h": np.pi, "S(t)": SINE_SERIES},
        np.sin,
    ),
    "renewal, infinite memory": (
        RENEWAL,
        {**RATES, "A": "beta*exp(-c*tau)", "S": 2, "F": 0.05},
        susceptibles,
    ),
    "renewal, over past time": (PAST_TIME, {**RATES, "S": 2, "J(t)": "0.3*exp(2*t)"}, susceptibles),
    "age of infection": (INFECTION_AGE, {**RATES, "S": 2, "i(0, a)": "0.4*a*exp(-2*a)"}, susceptibles),
    "age of the host": (HOST_AGE, {**RATES, "S(0, a)": "exp(-a/2)", "i(0, a)": "0.1*exp(-a)"}, susceptibles),
}


def measure(name, steps):
    """The true error, and the run with its own estimate of it."""
    model, values, solution = PROBLEMS[name]
    run = lasalle.simulate(model, values, until=10, steps=steps)
    truth = solution(run.times)
    return np.abs(run.states["S"] - truth).max() / np.abs(truth).max(), run


if __name__ == "__main__":
    print("| Model, for 0 ≤ t ≤ 10 | 500 steps | 1000 steps | 2000 steps |\n| --- | --- | --- | --- |")
    for name in PROBLEMS:
        print(f"| {name} |", *(f"{measure(name, steps)[0]:.1e} |" for steps in (500, 1000, 2000)))

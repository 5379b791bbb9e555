"""Models that several test files share."""

from dataclasses import replace
from pathlib import Path

from symbolic.language import load, parse

CASES = Path(__file__).parents[1] / "cases"

SIR = """
parameters Lambda, beta, mu, gamma
S' = Lambda - beta*S*I - mu*S
I' = beta*S*I - (gamma + mu)*I
let R0 = beta*Lambda/(mu*(gamma + mu))
"""

DELAY = """
parameters Lambda, beta, mu, delta, h
kernel k(tau)
assume int(k(tau), tau, 0, h) = 1
let force = beta*int(k(tau)*I(t - tau), tau, 0, h)
S' = Lambda - force*S - mu*S
I' = force*S - delta*I
let memory = beta*S_star*I_star*int(int(k(s), s, tau, h)*g(I(t - tau)/I_star), tau, 0, h)
"""

RENEWAL_OVER_PAST_TIME = """
parameters lambda, mu
kernel A(tau)
F(t) = int(A(t - u)*F(u)*S(u), u, -inf, t)
S' = lambda - mu*S - F*S
let v = F_star*S_star
let memory = v*S_star*int(A(tau)*int(g(F(u)*S(u)/v), u, t - tau, t), tau, 0, inf)
"""

INFECTION_AGE = """
parameters Lambda, mu
function beta(a), delta(a)
let incidence = S*int(beta(a)*i(t, a), a, 0, inf)
S' = Lambda - mu*S - incidence
diff(i(t, a), t) + diff(i(t, a), a) = -delta(a)*i(t, a)
i(t, 0) = incidence
let entropy = S_star*int(int(beta(s)*i_star(s), s, a, inf)*g(i(t, a)/i_star(a)), a, 0, inf)
"""

TWO_PROFILES = """
parameters Lambda
function m(a), beta(a), d(a)
let force = int(beta(u)*i(t, u), u, 0, inf)
diff(s(t, a), t) + diff(s(t, a), a) = -m(a)*s(t, a) - force*s(t, a)
diff(i(t, a), t) + diff(i(t, a), a) = force*s(t, a) - d(a)*i(t, a)
s(t, 0) = Lambda
i(t, 0) = 0
"""

QUADRATIC_EQUILIBRIUM = """
S' = 2 - S*I/(1 + I^2) - S/5
I' = S*I/(1 + I^2) - I
"""

TRANSCENDENTAL_EQUILIBRIUM = """
x' = 3 - x^3 - x*y^2
y' = x^2 - y^3 + exp(-y)
"""


def theorem_of(model, *lines):
    return parse("\n".join((model, "theorem test", *lines))).theorems[0]


def cases(expected):
    theorems = [
        (path.stem, theorem) for path in sorted(CASES.glob("*.lyap")) for theorem in load(path).theorems
    ]
    return {f"{stem}: {each.name}": each for stem, each in theorems if each.expected == expected}


def without_hypothesis(theorem, index):
    kept = theorem.own_hypotheses[:index] + theorem.own_hypotheses[index + 1 :]
    return replace(theorem, own_hypotheses=kept)


def chain(stages, wrong_stage=None):
    """Staged progression with one death rate, and its Volterra functional."""
    every = range(1, stages + 1)
    lines = ["parameters Lambda, mu, " + ", ".join(f"b{i}, k{i}" for i in every)]
    lines += ["let J = " + " + ".join(f"b{i}*S*I{i}" for i in every), "S' = Lambda - J - mu*S"]
    lines += [f"I{i}' = {f'k{i - 1}*I{i - 1}' if i > 1 else 'J'} - (mu + k{i})*I{i}" for i in every]
    terms = ["S_star*g(S/S_star)"]
    for i in every:
        flux = " + ".join(f"b{j}*S_star*I{j}_star" for j in every if j >= i)
        terms.append(f"{1.1 if i == wrong_stage else 1}*({flux})/(mu + k{i})*g(I{i}/I{i}_star)")
    return theorem_of("\n".join(lines), "at endemic", "lyapunov V = " + " + ".join(terms))

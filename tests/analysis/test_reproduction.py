"""R0, the equilibria and the characteristic functions, against the papers and against numbers."""

import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sympy

from lasalle.analysis.outcome import Analysis
from lasalle.sympy_bridge import to_sympy
from symbolic.analysis.infection import disease_free
from symbolic.analysis.overview import overviews
from symbolic.analysis.reproduction import reproduction_number, threshold_quantities
from symbolic.checker import check
from symbolic.language import load, parse, parse_expression
from symbolic.language.printing import format_expression
from symbolic.search import propose
from symbolic.statement.expressions import TIME, Call, Integral, State
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Comparison, Condition
from symbolic.statement.trees import walk

ROOT = Path(__file__).parents[2]
MODELS = ROOT / "benchmarks" / "models"
CONTACTS = "int(beta(a)*Lambda*exp(-int(m(u), u, 0, a)), a, 0, inf)"
PRINTED = {
    "liu_wu/sir": "beta*b/(mu1*(mu2 + kappa))",
    "liu_wu/seir": "beta*Lambda*gamma/(mu1*(mu2 + gamma)*(mu3 + kappa))",
    "liu_wu/seiqr": "beta*Lambda*gamma/(mu1*(mu3 + kappa_I + rho)*(mu2 + gamma))",
    "liu_wu/seiar": "S0*gamma/(mu2 + gamma)*(beta1*p/(mu3 + kappa_I) + beta2*(1 - p)/(mu4 + kappa_A))",
    "liu_wu/seis": "beta*Lambda*gamma/(mu*(mu + gamma + phi)*(mu + phi))",
    "mccluskey/general_incidence": "beta/(mu_I + gamma)*partial(f, 2)(Lambda/mu_S, 0)",
    "mccluskey/example1_mass_action": "R0",
    "mccluskey/example2_saturating": "R0",
    "mccluskey/example3_separable": "R0",
    "mccluskey/example4_standard": "R0",
    "meehan_cocks_mcbryde/infinite_memory": "lambda/mu*int(A(tau), tau, 0, inf)",
    "meehan_cocks_mueller_mcbryde/finite_memory": "lambda/mu*int(A(tau), tau, 0, h)",
    "melnik_korobeinikov/sir": f"{CONTACTS}/delta",
    "melnik_korobeinikov/seir": f"epsilon/(mu*delta)*{CONTACTS}",
}


def are_equal(model, tree, text):
    theorem = Theorem("equal", model, disease_free(model))
    claim = Condition(None, (), (Comparison(tree, "=", parse_expression(text, theorem)),))
    return check(propose(replace(theorem, claims=(claim,))).certificate).complete


@pytest.mark.parametrize("name", PRINTED)
def test_r0_is_that_of_the_paper(name):
    model = load(ROOT / "proofs" / f"{name}.lyap").model
    found = reproduction_number(model)
    assert are_equal(model, found, PRINTED[name])
    assert not are_equal(model, found, f"2*({PRINTED[name]})")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("sir_fixed_latency", "Lambda*beta*exp(-mu*tau)/(mu*(mu + gamma))"),
        ("ross_macdonald", "sqrt(a^2*b*c*m/(r*mu))"),
        ("water_borne", "N*(b_I + b_W*alpha/xi)/(mu + gamma)"),
        ("sirs_standard_incidence", "beta/(mu + alpha + gamma)"),
        ("infection_age_sir", "Lambda/mu*int(beta(a)*exp(-int(delta(u), u, 0, a)), a, 0, inf)"),
        ("renewal_two_classes", "(lambda1 + sigma*lambda2)/mu*int(A(tau), tau, 0, inf)"),
    ],
)
def test_r0_of_other_classes(name, text):
    model = load(MODELS / f"{name}.lyap").model
    assert are_equal(model, reproduction_number(model), text)


def test_r0_when_every_age_is_infected():
    model = parse(
        """parameters B, m, beta, gamma
        let pressure = beta*int(i(t, a), a, 0, inf)
        diff(s(t, a), t) + diff(s(t, a), a) = -(m + pressure)*s(t, a)
        s(t, 0) = B
        diff(i(t, a), t) + diff(i(t, a), a) = pressure*s(t, a) - (m + gamma)*i(t, a)
        i(t, 0) = 0
        """
    ).model
    assert are_equal(model, reproduction_number(model), "beta*B/(m*(m + gamma))")


def test_a_long_chain_keeps_its_denominators():
    stages = range(1, 21)
    lines = [
        "parameters L, mu, " + ", ".join(f"b{i}, g{i}" for i in stages),
        "let J = S*(" + " + ".join(f"b{i}*I{i}" for i in stages) + ")",
        "S' = L - J - mu*S\nI1' = J - (mu + g1)*I1",
        *(f"I{i}' = g{i - 1}*I{i - 1} - (mu + g{i})*I{i}" for i in stages[1:]),
    ]
    *_, overview = overviews(parse("\n".join(lines)).model)
    assert format_expression(overview.generation.radius).startswith(
        "L/(mu*(mu + g1))*(b1 + g1*b2/(mu + g2) + "
    )
    assert format_expression(next(iter(overview.endemic.values.values()))) == "L/(mu*R0)"


def test_strains_have_a_threshold_each():
    model = load(MODELS / "competing_strains.lyap").model
    assert reproduction_number(model) is None
    assert [format_expression(each) for each in threshold_quantities(model)] == [
        "Lambda*beta1/(mu*(mu + gamma1))",
        "Lambda*beta2/(mu*(mu + gamma2))",
    ]


def is_ordinary(model):
    nodes = list(walk(*(equation.right for equation in model.equations)))
    has_past = any(isinstance(node, State) and (node.time is not TIME or node.age) for node in nodes)
    return not has_past and not any(isinstance(node, Call | Integral) for node in nodes)


ORDINARY = [
    p.stem for p in sorted(MODELS.glob("*.lyap")) if p.stem != "twenty_stages" and is_ordinary(load(p).model)
]


class Numbers:
    """A model at random parameters, with SymPy's Jacobian as the reference."""

    def __init__(self, model, generator):
        self.states = [sympy.Symbol(state) for state in model.states]
        self.values = {sympy.Symbol(p.name): generator.uniform(0.1, 0.9) for p in model.parameters}
        self.field = sympy.Matrix([to_sympy(own.right) for own in model.equations]).xreplace(self.values)

    def at(self, expression, point=()):
        return np.array(sympy.Matrix([expression]).xreplace({**self.values, **dict(point)}), dtype=complex)

    def point(self, values):
        return {state: self.at(values[state.name]).item() for state in self.states}

    def jacobian(self, point):
        return self.at(self.field.jacobian(self.states), point)


@pytest.mark.parametrize("name", ORDINARY)
def test_against_numerical_eigenvalues(name):
    model = load(MODELS / f"{name}.lyap").model
    *_, overview = overviews(model)
    analysis, generator = Analysis(name, overview), random.Random(name)
    for numbers in (Numbers(model, generator) for _ in range(3)):
        for key, values in (("disease_free", analysis.disease_free), ("endemic", analysis.endemic)):
            if values is not None and not (key == "endemic" and analysis.endemic_equations):
                point = numbers.point(values)
                assert np.allclose(numbers.at(numbers.field, point), 0, atol=1e-7)
                assert_characteristic(analysis, key, numbers, point)
        if analysis.infected:
            assert_threshold(analysis, numbers)


def assert_characteristic(analysis, key, numbers, point):
    starred = {sympy.Symbol(f"{state}_star"): value for state, value in point.items()}
    at = starred | {sympy.Symbol(analysis.overview.variable): 0.7}
    expected = 0.7 * np.eye(len(point)) - numbers.jacobian(point)
    assert np.allclose(numbers.at(analysis.characteristic_matrix[key], at), expected)
    if (function := analysis.characteristic[key]) is not None:
        assert np.isclose(numbers.at(function, at).item(), np.linalg.det(expected))


def assert_threshold(analysis, numbers):
    """With the new infections divided by R0, the infected block is on the edge of stability."""
    point = numbers.point(analysis.disease_free)
    radius = max(abs(np.linalg.eigvals(numbers.at(analysis.next_generation_matrix))))
    if analysis.R0 is not None:
        assert np.isclose(abs(numbers.at(analysis.R0).item()), radius)
    gains = sympy.Matrix([analysis.new_infections.get(state.name, 0) for state in numbers.states])
    births = numbers.at(gains.jacobian(numbers.states), point)
    infected = [place for place, state in enumerate(numbers.states) if state.name in analysis.infected]
    block = (numbers.jacobian(point) - births + births / radius)[np.ix_(infected, infected)]
    assert abs(max(np.linalg.eigvals(block).real)) < 1e-8


@pytest.mark.parametrize("name", ["sir_two_groups", "sir_three_groups"])
def test_the_equations_that_are_left_give_an_equilibrium(name):
    model = load(MODELS / f"{name}.lyap").model
    *_, overview = overviews(model)
    analysis, numbers = Analysis(name, overview), Numbers(model, random.Random(name))
    equations = sympy.Matrix(analysis.endemic_equations).xreplace(numbers.values)
    unknowns = sorted(equations.free_symbols, key=str)
    root = dict(zip(unknowns, sympy.nsolve(equations, unknowns, [5] * len(unknowns)), strict=True))
    point = numbers.point({state: value.xreplace(root) for state, value in analysis.endemic.items()})
    assert all(abs(value) > 1e-3 for value in point.values())
    assert np.allclose(numbers.at(numbers.field, point), 0, atol=1e-7)


@pytest.mark.parametrize(
    ("incidence", "removal", "text"),
    [
        ("b*S*(1 - exp(-a*I))", "d*I", "a*b/d"),
        ("k*S*ln(1 + b*I/k)", "d*I", "b/d"),
        ("b*S*I*exp(-a*I)", "d*I", "b/d"),
        ("b*S*I", "d*I + k*(1 - exp(-a*I))", "b/(d + a*k)"),
        ("b*S*I", "d*I + k*ln(1 + a*I)", "b/(d + a*k)"),
    ],
)
def test_a_rate_that_vanishes_only_as_a_whole_is_not_split(incidence, removal, text):
    model = parse(f"parameters a, b, d, k\nS' = 1 - S - {incidence}\nI' = {incidence} - ({removal})").model
    assert are_equal(model, reproduction_number(model), text)

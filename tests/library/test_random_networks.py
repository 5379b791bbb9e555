"""Random compartment networks whose Volterra weights are known.

Susceptibles S trade with a protected class P. Infection enters stage I0 and moves down a random
acyclic graph. The weight of a stage is the number of infections that one of its members has yet
to cause. The sampling here shares no code with the product.
"""

import random
from dataclasses import dataclass

import numpy as np
import pytest

import lasalle

FACTORS = (0.5, 0.99, 1.01, 2.0)


@dataclass
class Network:
    size: int
    edges: list  # (i, j) with i < j, sorted
    infectious: list
    rates: dict

    @property
    def states(self):
        return ["S", "P", *(f"I{i}" for i in range(self.size))]

    def successors(self, i):
        return [j for source, j in self.edges if source == i]

    def exit_rates(self, i):
        return [f"d{i}", *(f"k{i}{j}" for j in self.successors(i))]


def random_network(seed):
    rng = random.Random(seed)
    size = rng.randint(2, 5)
    edges = sorted((i, j) for j in range(1, size) for i in rng.sample(range(j), rng.randint(1, min(j, 2))))
    # Every last stage is infectious, so every weight is positive.
    infectious = [i for i in range(size) if i not in dict(edges) or rng.random() < 0.5]
    names = ["mu", "psi", "omega", *(f"d{i}" for i in range(size))]
    names += [f"k{i}{j}" for i, j in edges] + [f"b{i}" for i in infectious]
    rates = {name: rng.randint(1, 5) for name in names}
    network = Network(size, edges, infectious, rates)
    # Enough births to keep the endemic state positive.
    rates["Lambda"] = int(2 * (rates["mu"] + rates["psi"]) / infections_to_come(network)[0]) + 1
    return network


def proof_text(network, *, symbolic, factors=None):
    rates, factors = network.rates, factors or {}
    lines = [f"parameters {name}" if symbolic else f"let {name} = {value}" for name, value in rates.items()]
    force = " + ".join(f"b{i}*I{i}" for i in network.infectious)
    lines += [f"S' = Lambda - ({force})*S - (mu + psi)*S + omega*P", "P' = psi*S - (mu + omega)*P"]
    for j in range(network.size):
        inflow = " + ".join(f"k{i}{j}*I{i}" for i, target in network.edges if target == j)
        lines.append(f"I{j}' = {inflow or f'({force})*S'} - ({' + '.join(network.exit_rates(j))})*I{j}")
    lines += ["theorem endemic", "at endemic", "let cS = 1", "let cP = omega/(mu + omega)"]
    for i in reversed(range(network.size)):
        gains = [f"b{i}*S_star"] if i in network.infectious else []
        gains += [f"k{i}{j}*cI{j}" for j in network.successors(i)]
        lines.append(f"let cI{i} = ({' + '.join(gains)})/({' + '.join(network.exit_rates(i))})")
    terms = [f"{factors.get(x, 1)}*c{x}*{x}_star*g({x}/{x}_star)" for x in network.states]
    return "\n".join([*lines, "lyapunov V = " + " + ".join(terms)])


def transfers(network):
    """The matrix M of I' = new infections - M I."""
    matrix = np.diag(
        [sum(network.rates[name] for name in network.exit_rates(i)) for i in range(network.size)]
    )
    for i, j in network.edges:
        matrix[j, i] = -network.rates[f"k{i}{j}"]
    return matrix


def infectivity(network):
    return np.array([network.rates.get(f"b{i}", 0) for i in range(network.size)])


def infections_to_come(network):
    """For a member of each stage, for each susceptible."""
    return np.linalg.solve(transfers(network).T, infectivity(network))


def vector_field(network, points):
    rate, (s, p), stages = network.rates, points[:2], points[2:]
    incidence = s * (infectivity(network) @ stages)
    stage_rates = -transfers(network) @ stages
    stage_rates[0] += incidence
    s_rate = rate["Lambda"] - incidence - (rate["mu"] + rate["psi"]) * s + rate["omega"] * p
    return np.vstack([s_rate, rate["psi"] * s - (rate["mu"] + rate["omega"]) * p, stage_rates])


def endemic_state(network):
    rate = network.rates
    s = 1 / infections_to_come(network)[0]
    p = rate["psi"] * s / (rate["mu"] + rate["omega"])
    entry = np.eye(network.size)[0] * (rate["Lambda"] - rate["mu"] * (s + p))
    return np.array([s, p, *np.linalg.solve(transfers(network), entry)])


def rises_somewhere(network, factors):
    """Whether V' is clearly positive at one of many points, near the equilibrium and far from it."""
    steady, rate = endemic_state(network), network.rates
    weights = [1, rate["omega"] / (rate["mu"] + rate["omega"]), *(steady[0] * infections_to_come(network))]
    weights = np.array(
        [weight * factors.get(x, 1) for x, weight in zip(network.states, weights, strict=True)]
    )
    rng, shape = np.random.default_rng(0), (len(steady), 40_000)
    # Moving all the stages together follows the valley along which V' is flattest.
    shifts = rng.normal(size=shape) * 10 ** rng.uniform(-4, 0.5, size=shape[1])
    shifts[2:] += rng.normal(size=shape[1]) * 10 ** rng.uniform(-2, 0.7, size=shape[1])
    points = steady[:, None] * np.exp(shifts)
    terms = weights[:, None] * (1 - steady[:, None] / points) * vector_field(network, points)
    return bool(np.any(terms.sum(axis=0) > 1e-9 * np.abs(terms).sum(axis=0)))


def verdict(text):
    (result,) = lasalle.prove(lasalle.parse(text))
    return result.verdict


@pytest.mark.parametrize("seed", range(12))
def test_sampling_tells_a_right_weight_from_a_wrong_one(seed):
    network = random_network(seed)
    steady = endemic_state(network)
    assert np.all(steady > 0)
    assert np.allclose(vector_field(network, steady[:, None]), 0)
    assert not rises_somewhere(network, {})
    assert all(rises_somewhere(network, {"I0": factor}) for factor in FACTORS)


@pytest.mark.parametrize("seed", range(12))
def test_known_weights_are_proved(seed):
    assert verdict(proof_text(random_network(seed), symbolic=True)) == "proved"


@pytest.mark.parametrize("seed", range(24))
def test_a_perturbed_weight_is_proved_only_if_sampling_agrees(seed):
    network, rng = random_network(seed), random.Random(-seed)
    factors = {rng.choice(network.states): rng.choice(FACTORS)}
    proved = verdict(proof_text(network, symbolic=seed % 3 == 0, factors=factors)) == "proved"
    assert not (proved and rises_somewhere(network, factors))


@pytest.mark.parametrize("seed", range(3))
def test_a_perturbation_within_the_slack_is_still_proved(seed):
    """Any weight of P from omega/(mu + omega) to 1 will do."""
    network, factors = random_network(seed), {"P": 1.01}
    assert not rises_somewhere(network, factors)
    assert verdict(proof_text(network, symbolic=False, factors=factors)) == "proved"

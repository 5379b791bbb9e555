"""Which terms of the infected equations are new infections. All others are transfers."""

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import NIL, Monomial, Poly, over
from symbolic.algebra.signs import NONPOSITIVE
from symbolic.analysis.bench import Bench
from symbolic.analysis.flows import Network


def new_infections(bench: Bench, infected: tuple[str, ...]) -> dict[str, Poly]:
    """The gains that need a contact. If the equations show none, all gains of the first infected state."""
    equations = bench.scope.setting.equations
    rights = {s: bench.scope.value(equations[s].boundary or equations[s].right) for s in infected}
    sources = set(infected) - _infected_at_every_age(bench, infected)
    groups = {state: _rates(bench.algebra, right, infected) for state, right in rights.items()}
    found = {state: _by_contact(bench.algebra, own, sources) for state, own in groups.items()}
    if not any(found.values()):
        found = {infected[0]: _positive_terms(rights[infected[0]])}
    return {state: terms for state, terms in found.items() if terms}


def _infected_at_every_age(bench: Bench, infected: tuple[str, ...]) -> set[str]:
    """Infection of such a state happens inside its transport equation, and is counted where it tells."""
    model = bench.theorem.model
    aged = [own for own in model.equations if own.age and own.state in infected]
    network = Network(model)
    return {
        own.state
        for own in aged
        if any(flow.is_gain and flow.needs - set(infected) for flow in network.flows(own.right))
    }


def _rates(algebra: Algebra, right: Poly, infected: tuple[str, ...]) -> dict[Monomial, Poly]:
    """The terms by their states. S*(1 - exp(-I)) stays whole, as its parts do not vanish with I."""
    groups: dict[Monomial, Poly] = {}
    for key, part in right.collect(algebra.varying.__contains__).items():
        plain = tuple(pair for pair in key if algebra.atoms[pair[0]].kind not in ("exp", "log"))
        atoms = (algebra.atoms[index] for index, _ in plain)
        is_piece = all(atom.kind == "state" and atom.name not in infected for atom in atoms)
        home = plain if is_piece else key
        groups[home] = groups.get(home, NIL) + part.scaled(over(key, home))
    return groups


def _by_contact(algebra: Algebra, groups: dict[Monomial, Poly], sources: set[str]) -> Poly:
    nonlinear = {key: part for key, part in groups.items() if not _is_linear(algebra, key, sources)}
    terms = [
        part.scaled(key) for key, part in nonlinear.items() if not algebra.sign(part).within(NONPOSITIVE)
    ]
    for key, part in groups.items():
        if key not in nonlinear:
            # In beta*(N - I)*I the susceptibles are implicit, and the loss beta*I^2 betrays them.
            brakes = [
                other
                for larger, other in nonlinear.items()
                if dict(key).keys() <= dict(larger).keys() and algebra.sign(other).within(NONPOSITIVE)
            ]
            for monomial, size in _positive_terms(part).terms.items():
                term = Poly({monomial: size})
                if any(term.atoms & brake.atoms for brake in brakes):
                    terms.append(term.scaled(key))
    return Poly.total(terms)


def _is_linear(algebra: Algebra, monomial: Monomial, sources: set[str]) -> bool:
    """Whether it is one infected state, now or in the past or under an integral, times constants."""
    moving = [(algebra.atoms[index], exponent) for index, exponent in monomial if index in algebra.varying]
    if len(moving) != 1 or moving[0][1] != 1:
        return False
    atom = moving[0][0]
    if atom.kind == "integral":
        return _is_linear(algebra, atom.parts[1].first()[0], sources)
    return atom.kind == "state" and atom.name in sources


def _positive_terms(poly: Poly) -> Poly:
    return Poly({monomial: size for monomial, size in poly.terms.items() if size > 0})

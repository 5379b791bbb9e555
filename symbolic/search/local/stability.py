"""Local stability: cut the characteristic function into factors that have no root with Re z >= 0."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import NONNEGATIVE, POSITIVE
from symbolic.analysis.blocks import blocks
from symbolic.certificate.local import Dominant, Hurwitz, Moduli, Stable
from symbolic.checker.local.matrices import Matrix, hurwitz_minors
from symbolic.checker.local.stability import check_moduli
from symbolic.checker.rejection import Rejected, demand
from symbolic.search.local.dominance import find_dominant
from symbolic.search.local.feedbacks import feedback
from symbolic.search.local.spectrum import Spectrum
from symbolic.search.local.workspace import LocalWorkspace
from symbolic.search.workspace import FAILURES
from symbolic.statement.expressions import ZERO
from symbolic.statement.trees import substitute

MAX_HURWITZ_DEGREE = 5
MAX_PAIRINGS = 3
MAX_SMALL_BLOCK = 3  # states
T = TypeVar("T")


@dataclass
class _Product:
    """scale * product(factors) / product(z + pole)."""

    scale: Poly = UNIT
    factors: list[Hurwitz | Moduli] = field(default_factory=list)
    poles: list[Poly] = field(default_factory=list)

    def include(self, other: "_Product") -> None:
        self.scale *= other.scale
        self.factors += other.factors
        self.poles += other.poles


def find_stable(workspace: LocalWorkspace) -> Stable | Dominant:
    spectrum, failures = Spectrum(workspace, NONNEGATIVE), []
    is_small = all(_is_small(spectrum, block) for block in blocks(spectrum.matrix))
    for way in (_factored, find_dominant) if is_small else (find_dominant, _factored):
        try:
            return way(spectrum)
        except FAILURES as failure:
            failures.append(failure)
    raise failures[0]


def _is_small(spectrum: Spectrum, block: Matrix) -> bool:
    """Factors make the plainer proof, but a long determinant is slow to sign, above all with slopes."""
    algebra = spectrum.algebra
    atoms = (algebra.atoms[i] for row in block.values() for i in algebra.nested(*row.values()))
    has_slopes = any(atom.kind == "call" and atom.marks for atom in atoms)
    return len(block) + has_slopes <= MAX_SMALL_BLOCK


def _factored(spectrum: Spectrum) -> Stable:
    whole = _Product()
    for function in spectrum.functions:
        whole.include(
            _first_of(*(partial(way, spectrum, function) for way in (_by_paths, _by_depletion, _by_factors)))
        )
    poles = tuple(map(spectrum.tree, whole.poles))
    return Stable(spectrum.name, spectrum.eliminated, poles, spectrum.tree(whole.scale), tuple(whole.factors))


def _first_of(*attempts: Callable[[], T]) -> T:
    for attempt in attempts[:-1]:
        try:
            return attempt()
        except FAILURES:
            continue
    return attempts[-1]()


def _by_paths(spectrum: Spectrum, function: Poly) -> _Product:
    """z + a against the loops through the eliminated states, one by one, as suits a disease-free state."""
    groups = function.collect(spectrum.holds_z)
    constant, slope = groups.pop((), NIL), groups.pop(spectrum.z.first()[0], NIL)
    loops = [spectrum.product([part]).scaled(key) for key, part in groups.items()]
    gains = Poly({monomial: size for monomial, size in constant.terms.items() if size < 0})
    attempts = [partial(_by_moduli, spectrum, slope * spectrum.z + constant, loops)]
    if gains:
        attempts.append(partial(_by_moduli, spectrum, slope * spectrum.z + constant - gains, [gains, *loops]))
    return _first_of(*attempts)


def _by_depletion(spectrum: Spectrum, function: Poly) -> _Product:
    """As `_by_paths`, where the loss of susceptibles scales every loop by one (z + b)/(z + a)."""
    algebra = spectrum.algebra
    for index in sorted(filter(spectrum.holds_z, algebra.sums & function.atoms)):
        groups = function.collect(lambda other: spectrum.holds_z(other) and other != index)  # noqa: B023
        direct, slope = groups.pop((), NIL), groups.pop(spectrum.z.first()[0], NIL)
        if not groups or any(index not in part.atoms for part in groups.values()):
            continue
        with suppress(*FAILURES):
            loops = [algebra.factored(part).scaled(key) for key, part in groups.items()]
            if index in direct.atoms:  # the loop with no stage in it is merged with the diagonal entry
                ((ratio, _),) = (
                    algebra.factored(next(iter(groups.values()))).collect(spectrum.holds_z).items()
                )
                loops.append(_share(spectrum, direct, Poly({ratio: 1})))
                direct = algebra.lowest_terms(direct - loops[-1])
            return _by_moduli(spectrum, slope * spectrum.z + direct, loops)
    raise Rejected("the loops share no factor")


def _share(spectrum: Spectrum, whole: Poly, ratio: Poly) -> Poly:
    """The multiple of `ratio` that differs from `whole` by a constant."""
    at_zero, at_one = ({spectrum.index: value} for value in (NIL, UNIT))
    change, unit = (
        spectrum.algebra.substitute(p, at_one) - spectrum.algebra.substitute(p, at_zero)
        for p in (whole, ratio)
    )
    return spectrum.algebra.factored(change) * spectrum.algebra.factored(unit) ** -1 * ratio


def _by_factors(spectrum: Spectrum, function: Poly) -> _Product:
    factors = spectrum.factors(function)
    whole = _Product(factors.constant)
    for factor in factors.below:
        pole, slope = spectrum.rate(factor)
        whole.include(_Product(spectrum.algebra.inverse(slope), [], [pole]))
    for factor in factors.above:
        if spectrum.coefficients(factor) is not None:
            whole.include(_by_hurwitz(spectrum, factor))
        else:
            groups = factor.collect(lambda index: spectrum.holds_z(index) and index != spectrum.index)
            lead = groups.pop((), NIL)
            whole.include(_by_moduli(spectrum, lead, [part.scaled(key) for key, part in groups.items()]))
    return whole


def _by_hurwitz(spectrum: Spectrum, polynomial: Poly) -> _Product:
    leading, coefficients = spectrum.coefficients(polynomial) or (NIL, [])
    demand(len(coefficients) <= MAX_HURWITZ_DEGREE, f"a factor has a degree above {MAX_HURWITZ_DEGREE}")
    minors = hurwitz_minors(coefficients)
    demand(not any(map(spectrum.algebra.is_zero, minors)), "a Hurwitz minor is zero")
    last_first = [spectrum.workspace.reason_for(minor) for minor in reversed(minors)]
    return _Product(leading, [Hurwitz(tuple(map(spectrum.tree, coefficients)), tuple(reversed(last_first)))])


def _by_moduli(spectrum: Spectrum, lead: Poly, others: list[Poly]) -> _Product:
    """lead * (1 + sum(others)/lead), where the lead is a product of linear factors."""
    workspace, factors = spectrum.workspace, spectrum.factors(lead)
    whole = _Product(factors.constant)
    for factor in factors.above:
        line = spectrum.line(factor)
        demand(line and line[0], "the characteristic function shows no losses to compare its feedbacks with")
        workspace.scope.required(spectrum.tree(spectrum.rate(factor)[0]), POSITIVE)
        whole.include(_by_hurwitz(spectrum, factor))
    inverse = spectrum.product([lead]) ** -1
    terms = [spectrum.product([other]) * inverse for other in others]
    choices = range(min(len(factors.above), MAX_PAIRINGS) or 1)
    whole.factors += [_first_of(*(partial(_moduli, spectrum, terms, n) for n in choices))] if terms else []
    return whole


def _moduli(spectrum: Spectrum, polys: list[Poly], choice: int) -> Moduli:
    """`choice` says with which of the factors that outweigh it a factor z + b is paired."""
    workspace, terms = spectrum.workspace, [feedback(spectrum, poly, choice) for poly in polys]
    at_zero = (substitute(term.transform, {spectrum.name: ZERO}) for term, _, _ in terms)
    bound = Poly.total(map(workspace.scope.value, at_zero))
    is_damped = all(each for _, _, each in terms)
    demand(
        is_damped or not workspace.algebra.is_zero(UNIT - bound), "the moduli of the feedbacks may sum to 1"
    )
    slack = workspace.reason_for(UNIT - bound, strictly=not is_damped)
    added, subtracted = (tuple(term for term, sign, _ in terms if sign == wanted) for wanted in (1, -1))
    found = Moduli(added, subtracted, slack)
    check_moduli(found, spectrum.name, workspace.judge.for_all(spectrum.name))
    return found

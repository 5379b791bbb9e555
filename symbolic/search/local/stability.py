"""Local stability: cut the characteristic function into factors that have no root with Re z >= 0."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE
from symbolic.certificate.local import Feedback, Hurwitz, Moduli, Stable
from symbolic.checker.local.matrices import hurwitz_minors
from symbolic.checker.local.stability import check_moduli
from symbolic.checker.rejection import Rejected, demand
from symbolic.search.local.spectrum import Spectrum
from symbolic.search.local.workspace import LocalWorkspace
from symbolic.search.workspace import FAILURES
from symbolic.statement.expressions import ZERO
from symbolic.statement.trees import substitute

MAX_HURWITZ_DEGREE = 5
MAX_PAIRINGS = 3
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


def find_stable(workspace: LocalWorkspace) -> Stable:
    spectrum, whole = Spectrum(workspace, NONNEGATIVE), _Product()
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
    last_first = [spectrum.workspace.reason_for(minor) for minor in reversed(hurwitz_minors(coefficients))]
    return _Product(leading, [Hurwitz(tuple(map(spectrum.tree, coefficients)), tuple(reversed(last_first)))])


def _by_moduli(spectrum: Spectrum, lead: Poly, others: list[Poly]) -> _Product:
    """lead * (1 + sum(others)/lead), where the lead is a product of linear factors."""
    workspace, factors = spectrum.workspace, spectrum.factors(lead)
    whole = _Product(factors.constant)
    for factor in factors.above:
        workspace.scope.required(spectrum.tree(spectrum.rate(factor)[0]), POSITIVE)
        whole.include(_by_hurwitz(spectrum, factor))
    inverse = spectrum.product([lead]) ** -1
    terms = [spectrum.product([other]) * inverse for other in others]
    choices = range(min(len(factors.above), MAX_PAIRINGS) or 1)
    whole.factors += [_first_of(*(partial(_moduli, spectrum, terms, n) for n in choices))] if terms else []
    return whole


def _moduli(spectrum: Spectrum, polys: list[Poly], choice: int) -> Moduli:
    """`choice` says with which of the factors that outweigh it a factor z + b is paired."""
    workspace, terms = spectrum.workspace, [_feedback(spectrum, poly, choice) for poly in polys]
    at_zero = (substitute(term.transform, {spectrum.name: ZERO}) for term, _, _ in terms)
    bound = Poly.total(map(workspace.scope.value, at_zero))
    slack = workspace.reason_for(UNIT - bound, strictly=not all(is_damped for _, _, is_damped in terms))
    added, subtracted = (tuple(term for term, sign, _ in terms if sign == wanted) for wanted in (1, -1))
    found = Moduli(added, subtracted, slack)
    check_moduli(found, spectrum.name, workspace.judge.for_all(spectrum.name))
    return found


def _feedback(spectrum: Spectrum, term: Poly, choice: int) -> tuple[Feedback, int, bool]:
    """A single term, up to a sign, and whether a ratio damps it."""
    algebra = spectrum.algebra
    linear = [(algebra.opened(i), int(e)) for i, e in term.first()[0] if i in algebra.sums | {spectrum.index}]
    leads = [poly for poly, e in linear if spectrum.index in algebra.nested(poly) for _ in range(e)]
    lags = [poly for poly, e in linear if spectrum.index in algebra.nested(poly) for _ in range(-e)]
    ratios, is_damped = [], False
    for lead in leads:
        rate, slope = spectrum.rate(lead)
        options = _outweighing(spectrum, rate, lags)
        lag = options[choice % len(options)]
        lags.remove(lag)
        larger, other_slope = spectrum.rate(lag)
        term *= spectrum.product([lag, slope]) * spectrum.product([lead, other_slope]) ** -1
        ratios.append((spectrum.tree(rate), spectrum.tree(larger - rate)))
        is_damped |= spectrum.workspace.scope.sign(ratios[-1][1]) is POSITIVE
    for index, _ in term.first()[0]:
        if not algebra.atom_sign(index).is_one_sided:
            algebra.seek_sign(algebra.opened(index))
    demand(algebra.sign(term).is_one_sided, f"{spectrum.workspace.quoted(term)} has no known sign")
    sign = -1 if algebra.sign(term).within(NONPOSITIVE) else 1
    return Feedback(spectrum.tree(term.scaled(factor=sign)), tuple(ratios)), sign, is_damped


def _outweighing(spectrum: Spectrum, rate: Poly, lags: list[Poly]) -> list[Poly]:
    """The factors z + a with a >= rate: those for which that is evident, or else those shown to be so."""
    scope = spectrum.workspace.scope
    gaps = {lag: spectrum.tree(spectrum.rate(lag)[0] - rate) for lag in lags}
    found = [lag for lag, gap in gaps.items() if scope.sign(gap).within(NONNEGATIVE)]
    for lag in () if found else gaps:
        with suppress(*FAILURES):
            scope.required(gaps[lag], NONNEGATIVE)
            found.append(lag)
    demand(found, f"no factor is shown to outweigh {spectrum.name} + {spectrum.workspace.quoted(rate)}")
    return found

"""Local stability: cut the characteristic function into factors that have no root with Re z >= 0."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE
from symbolic.certificate.local import Feedback, Hurwitz, Moduli, Stable
from symbolic.checker.local.matrices import hurwitz_minors
from symbolic.checker.rejection import Rejected, demand
from symbolic.search.local.spectrum import Spectrum
from symbolic.search.local.workspace import LocalWorkspace
from symbolic.search.workspace import FAILURES
from symbolic.statement.expressions import ZERO
from symbolic.statement.trees import substitute

MAX_HURWITZ_DEGREE = 5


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
            _first_of(partial(_by_paths, spectrum, function), partial(_by_factors, spectrum, function))
        )
    poles = tuple(map(spectrum.tree, whole.poles))
    return Stable(spectrum.name, spectrum.eliminated, poles, spectrum.tree(whole.scale), tuple(whole.factors))


def _first_of(*attempts: Callable[[], _Product]) -> _Product:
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
        spectrum.algebra.require(spectrum.rate(factor)[0], POSITIVE)
        whole.include(_by_hurwitz(spectrum, factor))
    inverse = spectrum.product([lead]) ** -1
    terms = [_feedback(spectrum, spectrum.product([other]) * inverse) for other in others]
    bound = Poly.total(
        workspace.scope.value(substitute(t.transform, {spectrum.name: ZERO})) for t, _, _ in terms
    )
    slack = workspace.reason_for(UNIT - bound, strictly=not all(is_damped for _, _, is_damped in terms))
    added, subtracted = (tuple(term for term, sign, _ in terms if sign == wanted) for wanted in (1, -1))
    whole.factors += [Moduli(added, subtracted, slack)] if terms else []
    return whole


def _feedback(spectrum: Spectrum, term: Poly) -> tuple[Feedback, int, bool]:
    """A single term, up to a sign, and whether a ratio damps it."""
    algebra = spectrum.algebra
    linear = [(algebra.opened(i), int(e)) for i, e in term.first()[0] if i in algebra.sums | {spectrum.index}]
    leads = [poly for poly, e in linear if spectrum.index in algebra.nested(poly) for _ in range(e)]
    lags = [poly for poly, e in linear if spectrum.index in algebra.nested(poly) for _ in range(-e)]
    ratios, is_damped = [], False
    for lead in leads:
        rate, slope = spectrum.rate(lead)
        lag = _slower(spectrum, rate, lags)
        lags.remove(lag)
        larger, other_slope = spectrum.rate(lag)
        term *= spectrum.product([lag, slope]) * spectrum.product([lead, other_slope]) ** -1
        ratios.append((spectrum.tree(rate), spectrum.tree(larger)))
        is_damped |= algebra.sign(larger - rate) is POSITIVE
    for index, _ in term.first()[0]:
        if not algebra.atom_sign(index).is_one_sided:
            algebra.seek_sign(algebra.opened(index))
    demand(algebra.sign(term).is_one_sided, f"{spectrum.workspace.quoted(term)} has no known sign")
    sign = -1 if algebra.sign(term).within(NONPOSITIVE) else 1
    return Feedback(spectrum.tree(term.scaled(factor=sign)), tuple(ratios)), sign, is_damped


def _slower(spectrum: Spectrum, rate: Poly, lags: list[Poly]) -> Poly:
    """A factor z + a with a >= rate, at best one in which the rate itself stands."""
    algebra = spectrum.algebra
    gaps = {lag: algebra.lowest_terms(spectrum.rate(lag)[0] - rate) for lag in lags}
    for lag in sorted(
        gaps, key=lambda lag: (not algebra.sign(gaps[lag]).within(NONNEGATIVE), len(gaps[lag]))
    ):
        try:
            algebra.require(gaps[lag], NONNEGATIVE)
        except FAILURES:
            continue
        return lag
    raise Rejected(f"no factor is shown to outweigh {spectrum.name} + {spectrum.workspace.quoted(rate)}")

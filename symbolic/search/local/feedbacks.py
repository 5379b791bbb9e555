"""One term of a comparison of moduli, cut into a Laplace transform and ratios (z + b)/(z + a)."""

from contextlib import suppress

from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE
from symbolic.certificate.local import Feedback
from symbolic.checker.rejection import demand
from symbolic.search.local.spectrum import Spectrum
from symbolic.search.workspace import FAILURES


def feedback(spectrum: Spectrum, term: Poly, choice: int = 0) -> tuple[Feedback, int, bool]:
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

"""Instability: a positive root where a factor changes sign, or a negative Hurwitz minor."""

from contextlib import suppress

from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import POSITIVE
from symbolic.certificate.local import NegativeMinor, RealRoot
from symbolic.checker.local.matrices import hurwitz_minors
from symbolic.checker.rejection import Rejected, demand
from symbolic.search.local.crossings import find_crossing
from symbolic.search.local.spectrum import Spectrum
from symbolic.search.local.stability import MAX_HURWITZ_DEGREE
from symbolic.search.local.workspace import LocalWorkspace
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import multiply, negate


def find_unstable(workspace: LocalWorkspace) -> RealRoot | NegativeMinor:
    spectrum = Spectrum(workspace, POSITIVE)
    for place, function in enumerate(spectrum.functions):
        with suppress(*FAILURES):
            return _real_root(
                spectrum, function, spectrum.functions[:place] + spectrum.functions[place + 1 :]
            )
    whole = spectrum.product(spectrum.functions)
    factors = spectrum.factors(whole)
    for factor in factors.above:
        with suppress(*FAILURES):
            return _real_root(spectrum, factor, [whole * spectrum.product([factor]) ** -1])
        with suppress(*FAILURES):
            return _negative_minor(spectrum, factor, whole, factors.below)
    raise Rejected("no characteristic root is shown to have a positive real part")


def _real_root(spectrum: Spectrum, function: Poly, others: list[Poly]) -> RealRoot:
    tree = spectrum.workspace.writer.expanded(function)
    crossing = find_crossing(spectrum.workspace, tree, spectrum.name, None)
    cofactor = multiply(*map(spectrum.tree, others))
    return RealRoot(
        spectrum.name,
        spectrum.eliminated,
        cofactor if crossing.function is tree else negate(cofactor),
        crossing,
    )


def _negative_minor(spectrum: Spectrum, factor: Poly, whole: Poly, below: list[Poly]) -> NegativeMinor:
    leading, coefficients = spectrum.coefficients(factor) or (factor, [])
    demand(len(coefficients) <= MAX_HURWITZ_DEGREE, "the degree is too high")
    poles = [spectrum.rate(each)[0] for each in below]
    cofactor = whole * spectrum.product([leading, *(spectrum.z + pole for pole in poles)])
    cofactor *= spectrum.product([factor]) ** -1
    for test in (*coefficients, *hurwitz_minors(coefficients)):
        with suppress(*FAILURES):
            return NegativeMinor(
                spectrum.name,
                spectrum.eliminated,
                tuple(map(spectrum.tree, poles)),
                spectrum.tree(cofactor),
                tuple(map(spectrum.tree, coefficients)),
                spectrum.workspace.reason_for(-test),
            )
    raise Rejected("no minor is shown to be negative")

"""Compares the two sides of an identity that the checker accepted, on samples."""

from contextlib import suppress

import numpy as np

from numeric_checks.arithmetic.floats import Array
from numeric_checks.arithmetic.nodes import Node
from numeric_checks.instances.confirmation import Instance
from numeric_checks.instances.description import decimal, summary
from numeric_checks.instances.designs import generic_design
from numeric_checks.instances.family import Family
from numeric_checks.instances.requirements import Requirement, Unmet, finiteness, no_future
from numeric_checks.instances.scopes import Unsupported
from numeric_checks.results import Disagreement, Witness
from numeric_checks.sampling.effort import Effort
from numeric_checks.sampling.rounding import round_sample
from numeric_checks.sampling.sampler import Flags, Sampler
from numeric_checks.witnesses import find_witness
from symbolic.statement.expressions import Expr
from symbolic.statement.model import Theorem

_SECONDS = 1.0
_SAMPLES = 32
_SAMPLES_WITH_QUADRATURE = 12
_SUSPECTS = 3


def cross_check(
    theorem: Theorem, left: Expr, right: Expr, *, seed: int = 0, witness: Witness | None = None
) -> int:
    """The number of admissible samples on which left = right was seen to hold.

    Raises Disagreement only if the sides differ at a point that is confirmed to meet every hypothesis.
    """
    if witness is None or witness.instance.family.survey.theorem != theorem:
        witness = find_witness(theorem, seed=seed)
    if witness is None:
        return 0
    effort, known = Effort.seeded(seed, _SECONDS), witness.instance
    compared = 0
    with np.errstate(all="ignore"):
        with suppress(Unmet, Unsupported, ArithmeticError):
            compared += _Comparison(known.family, left, right, effort).run(known)
        # The witness has the plainest functions, and for those a wrong term may happen to vanish.
        if theorem.model.functions:
            with suppress(Unmet, Unsupported, ArithmeticError):
                generic = Family(known.family.survey, generic_design(known.family.survey))
                compared += _Comparison(generic, left, right, effort).run(None)
    return compared


class _Comparison:
    def __init__(self, family: Family, left: Expr, right: Expr, effort: Effort) -> None:
        self._difference: Node = family.lower(left) - family.lower(right)
        improper = finiteness(family.lowering, family.survey.improper_integrals)
        self._sampler = Sampler(family, effort, [self._difference], improper)
        self._tolerance = 1e-7 if self._sampler.cost.has_quadrature else 1e-11

    def run(self, known: Instance | None) -> int:
        batch = self._samples(known)
        gaps = self._gaps(batch)
        if np.isfinite(gaps).sum() < len(gaps) // 4:
            batch = self._sampler.admissible(batch, wanted=len(gaps) // 2, patience=4)
            gaps = self._gaps(batch)
        for column in np.argsort(-gaps)[:_SUSPECTS]:
            if gaps[column] > self._tolerance:
                self._examine(batch[:, column])
        return int((gaps <= self._tolerance).sum())

    def _samples(self, known: Instance | None) -> Array:
        """Half of them lie ever closer around the witness, in case the admissible set is small."""
        sampler = self._sampler
        count = sampler.cost.batch(_SAMPLES_WITH_QUADRATURE if sampler.cost.has_quadrature else _SAMPLES)
        batch = sampler.draw(count, spreads=(0.3, 0.7, 1.5))
        if known is not None:
            centre = np.log([float(known.point.get(symbol, 1)) for symbol in sampler.symbols])
            is_state = sampler.ratios | sampler.levels
            closeness = np.where(is_state[:, None], 1, np.geomspace(0.3, 1e-4, count // 2))
            batch[:, : count // 2] = centre[:, None] + closeness * np.maximum(batch[:, : count // 2], -3)
        return batch

    def _gaps(self, batch: Array) -> Array:
        """Against the size of the terms that cancel. NaN for a sample that is not admissible."""
        floats = self._sampler.evaluate(batch)
        admissible = self._sampler.shortfall(floats, batch.shape[1]) == 0
        return np.where(admissible, abs(floats.relative(self._difference)), np.nan)

    def _differs(self, batch: Array) -> Flags:
        return self._gaps(batch) > self._tolerance

    def _examine(self, sample: Array) -> None:
        family = self._sampler.family
        with suppress(Unmet, ArithmeticError):
            instance = Instance(family, round_sample(self._sampler, sample, self._differs))
            if instance.decide(Requirement("zero", self._difference)) is False:
                finite = finiteness(family.lowering, family.survey.integrals)
                instance.confirm(None, finite + no_future(family.lowering))
                gap = decimal(instance.exact(self._difference))
                raise Disagreement(
                    f"the two sides of a checked identity differ by {gap} at {summary(instance)}"
                )

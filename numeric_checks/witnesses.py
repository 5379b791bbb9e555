"""Shows that a theorem is not vacuous: some instance meets all its hypotheses."""

from functools import partial

import numpy as np

from numeric_checks.instances.confirmation import Instance
from numeric_checks.instances.designs import Design
from numeric_checks.instances.family import Family
from numeric_checks.instances.requirements import Requirement, Unmet, finiteness
from numeric_checks.instances.scopes import Unsupported
from numeric_checks.instances.survey import Survey
from numeric_checks.results import Certify, Witness
from numeric_checks.sampling.effort import Effort
from numeric_checks.sampling.exploration import explore, rationed
from numeric_checks.sampling.rounding import admissible_point
from numeric_checks.sampling.sampler import Sampler
from symbolic.statement.model import Theorem

_SECONDS = 5.0
_ATTEMPTS = 10
_ATTEMPTS_FOR_EACH_FUNCTION = 60
_BATCH = 96
_CANDIDATES = 3


def find_witness(theorem: Theorem, *, seed: int = 0, certify: Certify | None = None) -> Witness | None:
    """Parameters, functions, an equilibrium and a state in the region, confirmed rigorously.

    None means that none was found, not that there is none.
    """
    survey, effort = Survey(theorem), Effort.seeded(seed, _SECONDS)
    attempts = _ATTEMPTS + _ATTEMPTS_FOR_EACH_FUNCTION * len(theorem.model.functions)
    try:
        with np.errstate(all="ignore"):
            return explore(
                survey, effort, partial(_attempt, survey, effort, rationed(certify)), attempts=attempts
            )
    except Unsupported:
        return None


def _attempt(survey: Survey, effort: Effort, certify: Certify, design: Design) -> Witness:
    family = Family(survey, design)
    improper = finiteness(family.lowering, survey.improper_integrals)
    sampler = Sampler(family, effort, more=improper)
    batch = sampler.draw(sampler.cost.batch(_BATCH))
    batch[:, 0] = 0
    pool = sampler.admissible(batch)
    failure = Unmet(frozenset(design.shapes))
    for column in np.argsort(np.minimum(abs(pool), 9).sum(axis=0))[:_CANDIDATES]:
        try:
            instance = Instance(family, admissible_point(sampler, pool[:, column]))
            instance.confirm(certify, _not_seen_to_converge(instance, improper))
            return Witness(instance)
        except Unmet as unmet:
            failure = unmet
        except ArithmeticError:
            continue
    raise failure


def _not_seen_to_converge(instance: Instance, improper: list[Requirement]) -> list[Requirement]:
    """The integrals of a goal are finite by assumption, so it is enough that quadrature settles on a value.
    Those of the hypotheses and the equations are enclosed anyway."""
    floats = instance.in_floats() if improper else None
    return [each for each in improper if floats and not np.isfinite(floats.value(each.margin)).all()]

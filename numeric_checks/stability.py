"""Counterexamples to `locally stable` and `unstable`: an instance for which the opposite claim is proved."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import islice

import numpy as np

from numeric_checks.arithmetic.export import has_root
from numeric_checks.instances.confirmation import Instance
from numeric_checks.instances.description import functions_of, values_of
from numeric_checks.instances.designs import Design
from numeric_checks.instances.family import Family
from numeric_checks.instances.requirements import Unmet, finiteness, no_future
from numeric_checks.instances.scopes import Unsupported
from numeric_checks.instances.survey import Survey
from numeric_checks.results import Certify, Counterexample, Refutation
from numeric_checks.sampling.effort import Effort
from numeric_checks.sampling.exploration import explore, rationed
from numeric_checks.sampling.growth import likely_points
from numeric_checks.sampling.sampler import Sampler
from symbolic.statement.expressions import Call, Derivative, Expr, Steady, Symbol
from symbolic.statement.model import Equilibrium, Model, Theorem
from symbolic.statement.relations import Comparison, Condition, Property, expressions_of, map_sides
from symbolic.statement.trees import has_state, rebuild, substitute

_SECONDS = 1.0
_SECONDS_FOR_A_PROOF = 0.08
_ATTEMPTS = 4
_ATTEMPTS_FOR_EACH_FUNCTION = 20
_POINTS = 8

_OPPOSITES = {"locally stable": Property(None, "unstable"), "unstable": Property(None, "locally stable")}
_FINDINGS = {
    "locally stable": "a characteristic root has a positive real part",
    "unstable": "every characteristic root has a negative real part",
}


def refute_stability(theorem: Theorem, goal: int, seed: int, certify: Certify) -> Refutation:
    claim = theorem.claims[goal]
    assert isinstance(claim, Property)
    opposite = replace(theorem, functional=None, unknowns=(), claims=(_OPPOSITES[claim.kind],))
    survey, effort = Survey(opposite), Effort.seeded(seed, _SECONDS)
    proves, proves_hypothesis = cache(certify), rationed(certify)

    def attempt(design: Design) -> Counterexample | None:
        for instance in _instances(survey, effort, design, claim.kind == "locally stable", proves_hypothesis):
            found = Counterexample(
                goal,
                values_of(instance),
                functions_of(instance),
                "",
                any(map(has_root, instance.exact.values.values())),
                _FINDINGS[claim.kind],
            ).at_rest(theorem.model)
            effort.seconds -= _SECONDS_FOR_A_PROOF
            # Rounded numbers are not the instance, so only the general statement can speak for it.
            if (not found.is_rounded and proves(_specialised(opposite, found))) or proves(opposite):
                return found
        return None

    attempts = _ATTEMPTS + _ATTEMPTS_FOR_EACH_FUNCTION * len(theorem.model.functions)
    found = None
    with np.errstate(all="ignore"), suppress(Unsupported):
        found = explore(survey, effort, attempt, attempts=attempts)
    return Refutation(found, effort.samples)


def _instances(
    survey: Survey, effort: Effort, design: Design, grows: bool, certify: Certify
) -> Iterator[Instance]:
    """Confirmed ones, at which a disturbance seems to grow, or else to decay."""
    family = Family(survey, replace(design, course="still"))
    more = finiteness(family.lowering, survey.integrals) + no_future(family.lowering)
    for point in islice(likely_points(Sampler(family, effort, more=more), grows), _POINTS):
        try:
            instance = Instance(family, point)
            instance.confirm(certify, more)
        except Unmet as unmet:
            if unmet.functions:
                raise
        except ArithmeticError:
            continue
        else:
            yield instance
        if effort.is_spent:
            return


def _specialised(theorem: Theorem, data: Counterexample) -> Theorem:
    """The theorem for these numbers and functions alone. Of its hypotheses only the regions are kept."""
    assert theorem.equilibrium
    model = theorem.model
    put = partial(_concrete, data, [parameter.name for parameter in model.parameters])
    equations = tuple(
        replace(own, right=put(own.right, own.age), boundary=own.boundary and put(own.boundary))
        for own in model.equations
    )
    hypotheses = [
        replace(own, relations=tuple(map_sides(each, put) for each in own.relations))
        for own in theorem.hypotheses
        if any(map(has_state, expressions_of(own)))
    ]
    fixed = {state: put(value) for state, value in theorem.equilibrium.fixed}
    steady = {own.state: data.values[f"{own.state}_star"] for own in equations if own.age is None}
    if all(own.age is None or own.state in fixed for own in equations):
        fixed |= steady
    # An age profile cannot be written on the `at` line, and the equations of the others may hold it.
    pins = (
        Comparison(Steady(state, None), "=", value) for state, value in steady.items() if state not in fixed
    )
    hypotheses += (Condition(None, (), (pin,)) for pin in pins)
    concrete = Model((), equations, hypotheses=tuple(hypotheses))
    return Theorem(theorem.name, concrete, Equilibrium(tuple(fixed.items())), claims=theorem.claims)


def _concrete(data: Counterexample, parameters: list[str], tree: Expr, age: str | None = None) -> Expr:
    formulas = {call.name: (call, formula) for call, formula in data.functions if isinstance(call, Call)}

    @cache
    def visit(node: Expr) -> Expr:
        node = rebuild(node, visit)
        if not isinstance(node, Call):
            return node
        call, body = formulas[node.name]
        names = [variable.name for variable in call.arguments if isinstance(variable, Symbol)]
        for position in node.partials:
            body = Derivative(body, names[position - 1], call.arguments[position - 1])
        return substitute(body, dict(zip(names, node.arguments, strict=True)))

    return visit(substitute(tree, {name: data.values[name] for name in parameters if name != age}))

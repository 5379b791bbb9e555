"""A proof must not lean on the claims, on the names of the symbols, or on the order of the equations."""

from dataclasses import fields, is_dataclass, replace
from functools import cache
from pathlib import Path

import pytest

import lasalle
from symbolic.statement.errors import Location
from symbolic.statement.expressions import Expr

PROOFS = Path(__file__).parents[2] / "proofs"


def proved_with_a_functional():
    return [
        pytest.param(theorem, id=f"{path.parent.name}/{path.stem}: {theorem.name}")
        for path in sorted(PROOFS.rglob("*.lyap"))
        for theorem in lasalle.load(path).theorems
        if theorem.expected == "proved" and theorem.functional
    ]


def declared_names(model):
    return {*model.states, *(each.name for each in model.parameters + model.functions)}


def renamed(theorem):
    """Give every parameter, state and function a new name, in the opposite alphabetical order."""
    old_names = sorted(declared_names(theorem.model), reverse=True)
    new_names = {name: f"n{index + 10}" for index, name in enumerate(old_names)}

    @cache
    def visit(item):
        if isinstance(item, str):
            return new_names.get(item, item)
        if isinstance(item, tuple):
            return tuple(map(visit, item))
        if is_dataclass(item) and not isinstance(item, Location):
            return type(item)(*(visit(getattr(item, field.name)) for field in fields(item)))
        return item

    return visit(theorem)


def reordered(theorem):
    model = theorem.model
    return replace(theorem, model=replace(model, equations=model.equations[::-1]))


def assert_proved_outright(theorem):
    result = lasalle.prove(theorem)
    assert result.verdict == "proved", result
    assert result.invariant_set == "equilibrium", result


def test_renaming_leaves_no_old_name():
    theorem = lasalle.load(PROOFS / "mccluskey" / "general_incidence.lyap").theorems[0]
    twin = renamed(theorem)
    assert len(declared_names(twin.model)) == len(declared_names(theorem.model))
    assert not [name for name in declared_names(theorem.model) if f"name='{name}'" in repr(twin)]
    assert isinstance(twin.functional.body, Expr)


@pytest.mark.parametrize("theorem", proved_with_a_functional())
def test_proved_without_claims(theorem):
    assert_proved_outright(replace(theorem, claims=()))


@pytest.mark.parametrize("theorem", proved_with_a_functional())
def test_proved_when_renamed_and_reordered(theorem):
    assert_proved_outright(reordered(renamed(replace(theorem, claims=()))))

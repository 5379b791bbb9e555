"""The lines of working that a transcript shows, as identities for the checker to confirm."""

from dataclasses import replace

from symbolic.certificate.proof import Certificate, Identity
from symbolic.search.describing import in_ratios
from symbolic.search.lemmas import find_lemma
from symbolic.search.prover import situation_of
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.build import add
from symbolic.statement.expressions import Expr, Named, Rate, State, Sum
from symbolic.statement.trees import unnamed, walk


def with_working(certificate: Certificate) -> Certificate:
    """Add the derivative of each part of V: by calculus alone, then after the equilibrium identities."""
    functional = certificate.theorem.functional
    if functional is None or functional.body is None:
        return certificate
    workspace = Workspace(certificate.theorem, find_lemma)
    for step in certificate.steps:
        workspace.take(step)
    parts = _parts(functional.body)
    plain = [Identity(Rate(part), workspace.scope.rate(part)) for part in parts]
    reduced = [Identity(line.left, _reduced(workspace, line)) for line in plain]
    return replace(certificate, steps=tuple(workspace.steps), identities=(*plain, *reduced))


def _parts(functional: Expr) -> list[Expr]:
    """As an author would split V: named parts stay whole, and terms in the same states go together."""
    whole = unnamed(functional)
    groups: dict[frozenset[Expr], list[Expr]] = {}
    latest: frozenset[Expr] = frozenset()
    for term in whole.terms if isinstance(whole, Sum) else (whole,):
        states = frozenset(node for node in walk(term) if isinstance(node, State))
        latest = frozenset([term]) if isinstance(term, Named) and states else states or latest
        groups.setdefault(latest, []).append(term)
    return [add(*terms) for terms in groups.values()]


def _reduced(workspace: Workspace, line: Identity) -> Expr:
    try:
        tree = in_ratios(situation_of(workspace), workspace.scope.value(line.left))
        workspace.judge.equal(line.left, tree, "a line of working")
    except FAILURES:
        return line.right
    return tree

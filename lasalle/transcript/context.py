"""What the parts of one theorem's transcript share: labels, fresh names, and the checker's word."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import count

from lasalle.results import Result
from lasalle.transcript.blocks import Label, Piece, equal, series
from lasalle.transcript.names import name_box
from lasalle.wording import Phrase
from symbolic.algebra.normal_form import Algebra
from symbolic.certificate.proof import Certificate, Solve
from symbolic.checker import Rejected
from symbolic.checker.derivative import NotDifferentiable
from symbolic.checker.rules import Judge
from symbolic.checker.steps import begin, take
from symbolic.statement.expressions import ZERO, Expr, Named
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Condition
from symbolic.statement.trees import at_equilibrium

_LONGEST_TAG = 8
_MOST_CITED = 6
REFUSALS = (Rejected, ArithmeticError, NotDifferentiable)


def hypothesis_label(condition: Condition, key: str) -> Label:
    """A short label such as H3 is kept. One such as (4) would be taken for an equation's number."""
    tag = (condition.label or "").strip("()")
    return Label(key, tag if tag[:1].isalpha() and len(tag) <= _LONGEST_TAG else None)


def declared_names(theorem: Theorem) -> set[str]:
    model = theorem.model
    names = {*model.states, *theorem.unknowns, *(parameter.name for parameter in model.parameters)}
    names.update((f.name for f in model.functions), (definition.name for definition in theorem.definitions))
    return names | {theorem.functional.name} if theorem.functional else names


class Context:
    def __init__(self, result: Result, key: str) -> None:
        self.result = result
        self.theorem = theorem = result.theorem
        self.certificate = result.certificate or Certificate(theorem)
        self.functional = Named(result.functional_name, (), result.functional_tree or ZERO)
        self.resting = Named(f"{self.functional.name}_star", (), at_equilibrium(self.functional.body))
        self.solves = tuple(step for step in self.certificate.steps if isinstance(step, Solve))
        self.identity_labels: dict[Solve, Label] = {}
        self.profile_labels: dict[str, Label] = {}
        shared = len(theorem.model.hypotheses)
        self.hypothesis_labels = [
            hypothesis_label(condition, f"h{index}" if index < shared else f"{key}h{index}")
            for index, condition in enumerate(theorem.hypotheses)
        ]
        self._keys = (f"{key}e{index}" for index in count(1))
        self._judges: dict[frozenset[Solve] | None, Judge] = {}
        self._looks = {name_box(name).tex for name in declared_names(theorem)}

    def label(self) -> Label:
        return Label(next(self._keys))

    def fresh_name(self, candidates: Iterable[str]) -> str:
        """The first that looks like no name in use."""
        name = next(name for name in candidates if name_box(name).tex not in self._looks)
        self._looks.add(name_box(name).tex)
        return name

    def citing(self, solves: Iterable[Solve]) -> list[Piece]:
        """Their numbers, in the order in which they were displayed."""
        labels = {self.identity_labels[solve] for solve in solves}
        shown = dict.fromkeys([*self.hypothesis_labels, *self.identity_labels.values()])
        cited = [label for label in shown if label in labels]
        return series(cited) if len(cited) <= _MOST_CITED else ["the equilibrium identities"]

    def worded(self, phrase: Phrase) -> list[Piece]:
        """The phrase with each hypothesis cited by its number, and each equality in one formula."""
        hypotheses = self.theorem.hypotheses
        pieces: list[Piece] = []
        for piece in phrase:
            match *pieces[-2:], piece:
                case Expr() as left, " = ", Expr() as right:
                    pieces[-2:] = [equal(left, right)]
                case *_, Condition() as cited if cited in hypotheses:
                    pieces.append(self.hypothesis_labels[hypotheses.index(cited)])
                case _:
                    pieces.append(piece)
        return pieces

    def confirms(self, left: Expr, right: Expr, using: Iterable[Solve] | None = None) -> bool:
        """Whether the checker accepts the identity from these equations alone; by default, from all."""
        try:
            self.judge(using).equal(left, right, "a line of the transcript")
        except REFUSALS:
            return False
        return True

    def judge(self, using: Iterable[Solve] | None = None) -> Judge:
        allowed = None if using is None else frozenset(using)
        if allowed not in self._judges:
            self._judges[allowed] = judge = begin(self.theorem, Algebra())
            for step in self.certificate.steps:
                if allowed is None or not isinstance(step, Solve) or step in allowed:
                    with suppress(*REFUSALS):  # it rests on an equation that is left out
                        take(step, judge)
        return self._judges[allowed]

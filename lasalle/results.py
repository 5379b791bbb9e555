"""What `prove` hands back.

Fields hold expression trees. The properties `functional`, `derivative`, `terms`, `constants` and
`values` give the same mathematics as SymPy expressions.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

from lasalle import constants
from lasalle.files import PathLike, check_output, write_atomically
from symbolic.certificate.meaning import expression_of, terms_of
from symbolic.certificate.proof import Certificate
from symbolic.statement.build import add, negate
from symbolic.statement.expressions import Expr, Symbol
from symbolic.statement.model import Theorem, Verdict
from symbolic.statement.relations import Claim

if TYPE_CHECKING:
    from numeric_checks import Counterexample
    from symbolic.search.outcomes import Blocked, Found, OpenGoal


@dataclass(frozen=True)
class ClaimResult:
    claim: Claim
    verdict: Verdict
    counterexample: Counterexample | None = None

    @property
    def label(self) -> str | None:
        return self.claim.label


class _Displayed:
    """Text at a prompt, mathematics in a notebook."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_latex_(self) -> str:
        text: str = import_module("lasalle.transcript.notebook").display(self)
        return text


@dataclass(frozen=True, repr=False)
class Result(_Displayed):
    """The verdict on one theorem, and the evidence for it."""

    theorem: Theorem  # as it was judged: zeros inferred, and a found functional written out
    verdict: Verdict
    reason: str | None = None  # why it is not proved
    certificate: Certificate | None = None  # accepted by the checker; it has open goals unless proved
    claims: tuple[ClaimResult, ...] = ()
    counterexample: Counterexample | None = None
    open_goals: tuple[OpenGoal, ...] = ()
    open_derivative: Expr | None = None  # V' in normal form, when its sign was not shown
    invariant_set: Literal["equilibrium", "undecided"] = "undecided"
    assumed: tuple[str, ...] = ()
    conclusion: str | None = None
    found: Found | None = None  # how `auto` or `unknown` was filled in
    blocked: tuple[Blocked, ...] = ()  # the families of functionals tried in vain
    samples: int = 0  # compared with the proof, or tried in search of a counterexample
    internal_error: str | None = None  # a fault of the program; the verdict is then never proved
    symbols: Mapping[str, Any] = field(default_factory=dict, compare=False)  # the user's own SymPy symbols

    @property
    def name(self) -> str:
        return self.theorem.name

    @property
    def file(self) -> str:
        return self.theorem.location.file

    @property
    def expected(self) -> Verdict:
        return self.theorem.expected

    @property
    def passed(self) -> bool:
        """Whether the verdict is the expected one. A fault does not pass for `expect undecided`."""
        return self.verdict == self.expected and not (self.verdict == "undecided" and self.internal_error)

    @property
    def functional_name(self) -> str:
        return self.theorem.functional.name if self.theorem.functional else "V"

    @property
    def functional_tree(self) -> Expr | None:
        return self.theorem.functional.body if self.theorem.functional else None

    @property
    def term_trees(self) -> tuple[Expr, ...]:
        """The nonnegative terms whose sum is -V'; none unless the checker accepted them."""
        if self.certificate is None or self.certificate.decrease is None:
            return ()
        theorem = self.certificate.theorem
        return tuple(expression_of(term, theorem) for term in terms_of(self.certificate.decrease))

    @property
    def derivative_tree(self) -> Expr | None:
        if self.certificate is None or self.certificate.decrease is None:
            return self.open_derivative
        return add(*map(negate, self.term_trees))

    @property
    def functional(self) -> Any:
        return self._sympy(self.functional_tree)

    @property
    def derivative(self) -> Any:
        return self._sympy(self.derivative_tree)

    @property
    def terms(self) -> tuple[Any, ...]:
        return tuple(map(self._sympy, self.term_trees))

    @property
    def constants(self) -> dict[str, Any]:
        """The values found for the `unknown` names."""
        return {name: self._sympy(value) for name, value in self.found.constants} if self.found else {}

    @property
    def values(self) -> dict[Any, Any]:
        """The numbers of the counterexample, keyed by symbol."""
        numbers = self.counterexample.values if self.counterexample else {}
        return {self._sympy(Symbol(name)): self._sympy(value) for name, value in numbers.items()}

    def _sympy(self, tree: Expr | None) -> Any:
        from lasalle.sympy_bridge import to_sympy

        return None if tree is None else to_sympy(tree, symbols=self.symbols)

    def to_json(self) -> dict[str, Any]:
        from lasalle.reports.records import result_record

        return result_record(self)

    def __str__(self) -> str:
        from lasalle.reports.terminal import describe_result

        return describe_result(self)


def undecided(theorem: Theorem, reason: str) -> Result:
    claims = tuple(ClaimResult(claim, "undecided") for claim in theorem.claims)
    return Result(theorem, "undecided", reason, claims=claims)


@dataclass(frozen=True, repr=False)
class Report(_Displayed):
    """The results of several theorems, in the order of the input. Index it by position or by name."""

    results: tuple[Result, ...]

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, key: int | str) -> Result:
        if not isinstance(key, str):
            return self.results[key]
        matches = [result for result in self.results if result.name == key]
        if len(matches) != 1:
            raise KeyError(f"{len(matches)} theorems are named {key!r}")
        return matches[0]

    @property
    def passed(self) -> bool:
        return all(result.passed for result in self.results)

    @property
    def exit_status(self) -> int:
        failed = {result.verdict for result in self.results if not result.passed}
        if failed - {"undecided"}:
            return constants.UNEXPECTED
        return constants.UNDECIDED if failed else constants.EXPECTED

    @property
    def certificates(self) -> list[Certificate]:
        """Those of the proved theorems."""
        return [each.certificate for each in self.results if each.verdict == "proved" and each.certificate]

    def save_certificates(self, path: PathLike) -> None:
        from symbolic.certificate.storage import dumps

        check_output(path, {result.file for result in self.results})
        write_atomically(path, dumps(self.certificates))

    def to_json(self) -> dict[str, Any]:
        return {"format": 1, "theorems": [result.to_json() for result in self.results]}

    def __str__(self) -> str:
        from lasalle.reports.terminal import describe_report

        return describe_report(self)

"""What `find` hands back."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lasalle import constants
from lasalle.reports.layout import Layout, paragraph
from lasalle.reports.terminal import families_tried
from lasalle.results import Report, Result
from symbolic.language.printing import format_condition, format_theorem


def commented(text: str) -> str:
    return "\n".join(f"# {line}".rstrip() for line in text.splitlines())


@dataclass(frozen=True, repr=False)
class Findings(Report):
    """One result for each equilibrium that was tried. Its text can be appended to the model's file."""

    principal: tuple[bool, ...] = ()  # for each result, whether a failure leaves the run undecided

    @property
    def proved(self) -> tuple[Result, ...]:
        return tuple(result for result in self if result.verdict == "proved")

    @property
    def passed(self) -> bool:
        pairs = zip(self.results, self.principal, strict=True)
        return bool(self.proved) and all(result.verdict == "proved" for result, counts in pairs if counts)

    @property
    def exit_status(self) -> int:
        return constants.EXPECTED if self.passed else constants.UNDECIDED

    def to_json(self) -> dict[str, Any]:
        return {"format": 1, "theorems": [_record(result) for result in self], "text": str(self)}

    def __str__(self) -> str:
        # The first line break ends a last line that the file left open.
        return "".join(f"\n{_block(result)}\n" for result in self)


def _record(result: Result) -> dict[str, Any]:
    conditions = result.found.conditions if result.found else ()
    text = format_theorem(result.theorem) if result.verdict == "proved" else None
    return result.to_json() | {
        "conditions": [format_condition(each, result.theorem) for each in conditions],
        "text": text,
    }


def _block(result: Result) -> str:
    if result.verdict != "proved":
        return commented("\n".join(_failure(result)))
    return commented("\n".join(_success(result))) + "\n" + format_theorem(result.theorem)


def _success(result: Result) -> Iterator[str]:
    assert result.found is not None
    yield from paragraph("Proved,", f"using {result.found.family}.")
    for condition in result.found.conditions:
        yield from paragraph("Added hypothesis:", Layout(result.theorem).condition(condition))
    if result.invariant_set != "equilibrium":
        yield f"The largest invariant set in {{{result.functional_name}' = 0}} is undecided."
    if result.conclusion:
        yield from paragraph("Conclusion:", result.conclusion)
    if result.assumed:
        yield from paragraph("Assumed:", f"{'; '.join(result.assumed)}.")


def _failure(result: Result) -> Iterator[str]:
    yield from paragraph(f'Nothing proved for "{result.name}":', f"{result.reason}.")
    yield from families_tried(result.blocked, Layout(result.theorem))

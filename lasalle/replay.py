"""Replaying saved certificates with the checker alone. No search code is imported."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from lasalle import constants
from lasalle.conclusions import assumptions
from lasalle.files import PathLike
from lasalle.pipeline.workers import Task, run_tasks
from lasalle.wording import goal_name
from symbolic.certificate import storage
from symbolic.certificate.proof import Certificate
from symbolic.checker import Checked, PastLimit, Rejected, check
from symbolic.statement.errors import InputError, Location
from symbolic.statement.model import Theorem


@dataclass(frozen=True)
class Replay:
    """`accepted` means that the statement is true. That its hypotheses can be met is for `prove` to show."""

    theorem: Theorem
    verdict: Literal["accepted", "rejected", "undecided"]
    reason: str | None = None
    invariant_set: Literal["equilibrium", "undecided"] = "undecided"
    assumed: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.theorem.name

    @property
    def accepted(self) -> bool:
        return self.verdict == "accepted"

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "verdict": self.verdict,
            "reason": self.reason,
            "invariant_set": self.invariant_set,
            "assumed": list(self.assumed),
        }

    def __repr__(self) -> str:
        return f"{self.verdict:9} {self.name}" + (f": {self.reason}" if self.reason else "")


def recheck(source: PathLike | Certificate, *, timeout: float = constants.DEFAULT_TIMEOUT) -> list[Replay]:
    """Replay a certificate, or each one in a saved file. A malformed file raises `InputError`."""
    certificates = [source] if isinstance(source, Certificate) else read_certificates(source)
    return list(replay_each(certificates, timeout=timeout))


def read_certificates(path: PathLike) -> list[Certificate]:
    certificates = storage.load(str(path))
    if not certificates:
        remedy = "name a file that `lasalle prove --certificate` wrote"
        raise InputError(Location(str(path)), "this file holds no certificate", remedy)
    return certificates


def replay_each(
    certificates: Sequence[Certificate], *, timeout: float, tick: Callable[[], None] | None = None
) -> Generator[Replay, None, None]:
    tasks = [Task(partial(_replay, certificate)) for certificate in certificates]
    with closing(run_tasks(tasks, timeout=timeout, tick=tick)) as outcomes:
        for certificate, outcome in zip(certificates, outcomes, strict=True):
            if outcome.error:
                raise outcome.error
            if outcome.values:
                yield outcome.values[0]
            elif outcome.timed_out:
                yield Replay(certificate.theorem, "undecided", f"time-out after {timeout:g} s")
            else:
                yield Replay(certificate.theorem, "rejected", outcome.fault)


def _replay(certificate: Certificate) -> Iterator[Replay]:
    theorem = certificate.theorem
    try:
        checked = check(certificate)
    except PastLimit as error:
        remedy = "use smaller powers and fewer products of sums, or split the theorem"
        raise InputError(theorem.location, f"too large to check: `{theorem.name}`, {error}", remedy) from None
    except Rejected as error:
        yield Replay(theorem, "rejected", str(error))
        return
    if checked.complete:
        yield Replay(
            theorem,
            "accepted",
            None,
            "equilibrium" if checked.invariant_set else "undecided",
            assumptions(theorem, checked),
        )
    else:
        yield Replay(theorem, "rejected", f"incomplete: no proof of {', '.join(_gaps(theorem, checked))}")


def _gaps(theorem: Theorem, checked: Checked) -> list[str]:
    shown: dict[str | int, bool] = dict(enumerate(checked.claims))
    if theorem.functional:
        shown = {"decrease": checked.decrease, "minimum": checked.minimum} | shown
    return [goal_name(theorem, goal) for goal, proved in shown.items() if not proved]

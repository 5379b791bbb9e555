"""Running tasks in worker processes, under a time limit that is enforced from outside."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from multiprocessing.connection import wait
from time import monotonic
from typing import Any, TypeVar

from lasalle.pipeline.processes import Job, Worker
from symbolic.statement.errors import InputError

T = TypeVar("T")
_TICK = 0.1  # seconds between looks at the clock
_BACKUP_AFTER = 1 / 3  # of a task's time


@dataclass(frozen=True)
class Task:
    """`job` yields ever better answers, so a time-out loses only the unfinished step.

    If it fails or stays silent for long, `backup` starts beside it, and wins by ending with an answer.
    """

    job: Job
    backup: Job | None = None


@dataclass
class Outcome:
    values: list[Any] = field(default_factory=list)
    timed_out: bool = False
    fault: str | None = None
    error: InputError | None = None


def run_tasks(
    tasks: Sequence[Task],
    *,
    timeout: float,
    jobs: int = 1,
    shared: bool = False,
    tick: Callable[[], None] | None = None,
) -> Generator[Outcome, None, None]:
    """The outcome of each task, in order. Closing the generator kills every worker.

    Each task has `timeout` seconds, unless they are `shared`: then that is the time for all, and a
    task may use half of what is left while others wait. `tick` is called several times a second.
    """
    if not timeout > 0 or jobs < 1:
        raise ValueError("timeout must be positive, and jobs at least 1")
    pool, waiting, end = _Pool(), deque(tasks), monotonic() + timeout
    started: deque[_Run] = deque()
    try:
        while waiting or started:
            running = [run for run in started if not run.done]
            if waiting and len(running) < jobs:
                others_wait = len(waiting) > jobs - len(running)
                seconds = (end - monotonic()) / (2 if others_wait else 1) if shared else timeout
                started.append(_Run(waiting.popleft(), seconds, pool))
                continue
            _advance(running)
            if tick:
                tick()
            while started and started[0].done:
                yield started.popleft().outcome
    finally:
        pool.close()


def run_limited(function: Callable[..., T], *arguments: Any, timeout: float) -> T:
    """Call a function in a worker. Raises its InputError, TimeoutError, or RuntimeError for a fault."""
    (outcome,) = run_tasks([Task(partial(_once, function, *arguments))], timeout=timeout)
    if outcome.error:
        raise outcome.error
    if outcome.values:
        value: T = outcome.values[0]
        return value
    raise TimeoutError(f"time-out after {timeout:g} s") if outcome.timed_out else RuntimeError(outcome.fault)


def _once(function: Callable[..., T], *arguments: Any) -> Iterator[T]:
    yield function(*arguments)


class _Pool:
    """Workers are used again, since each has paid for its imports."""

    def __init__(self) -> None:
        self.idle: list[Worker] = []
        self.alive: list[Worker] = []

    def start(self, job: Job) -> Worker:
        while self.idle:
            worker = self.idle.pop()
            try:
                worker.begin(job)
                return worker
            except OSError:
                self.discard(worker)
        self.alive.append(Worker(job))
        return self.alive[-1]

    def discard(self, worker: Worker) -> None:
        worker.kill()
        self.alive.remove(worker)

    def close(self) -> None:
        for worker in list(self.alive):
            self.discard(worker)


class _Lane:
    """One job in one worker, and what it has sent so far."""

    def __init__(self, job: Job, pool: _Pool) -> None:
        self.pool = pool
        self.worker: Worker | None = pool.start(job)
        self.outcome = Outcome()

    def drain(self) -> None:
        while self.worker and self.worker.connection.poll():
            kind, content = self.worker.receive()
            if kind == "value":
                self.outcome.values.append(content)
            elif kind == "fault":
                self.outcome.fault = content
                self.stop()
            else:
                self.outcome.error = content
                self.pool.idle.append(self.worker)
                self.worker = None

    def stop(self) -> None:
        if self.worker:
            self.pool.discard(self.worker)
            self.worker = None


class _Run:
    """A task from its start to its outcome."""

    def __init__(self, task: Task, seconds: float, pool: _Pool) -> None:
        self.pool = pool
        self.backup_job = task.backup
        self.backup_time = monotonic() + seconds * _BACKUP_AFTER
        self.deadline = monotonic() + seconds
        self.lanes = [_Lane(task.job, pool)]
        self.outcome = self.lanes[0].outcome
        self.done = False

    def update(self) -> None:
        for lane in self.lanes:
            lane.drain()
        main, *backups = self.lanes
        answers = [lane for lane in backups if lane.outcome.values]
        if main.worker is None and not main.outcome.fault:
            self.finish([])
        elif monotonic() >= self.deadline:
            self.outcome.timed_out = main.worker is not None
            self.finish(answers)
        elif self.backup_job and not main.outcome.values and (not main.worker or self.is_slow()):
            self.lanes.append(_Lane(self.backup_job, self.pool))
            self.backup_job = None
        elif any(lane.worker is None for lane in answers) or not any(lane.worker for lane in self.lanes):
            self.finish(answers)

    def is_slow(self) -> bool:
        return monotonic() >= self.backup_time

    def finish(self, answers: list[_Lane]) -> None:
        for lane in self.lanes:
            lane.stop()
        for lane in answers:
            self.outcome.values += lane.outcome.values
        self.done = True


def _advance(running: list[_Run]) -> None:
    pause = min(_TICK, *(run.deadline - monotonic() for run in running))
    wait([lane.worker.connection for run in running for lane in run.lanes if lane.worker], max(pause, 0))
    for run in running:
        run.update()

"""A worker process: it runs generators, sends back what they yield, and can be killed at any moment."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any, Literal

from lasalle.console import describe_fault
from symbolic.statement.errors import InputError

Job = Callable[[], Iterable[Any]]
# A value that the job yielded, its end, its InputError, or the words for any other way it stopped.
Message = tuple[Literal["value", "end", "bad input", "fault"], Any]

# A fork starts at once, with everything imported. Only on Linux do system libraries survive it.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
MEMORY_ALLOWANCE = 4 << 30


class Worker:
    def __init__(self, job: Job) -> None:
        context: Any = multiprocessing.get_context(START_METHOD)
        self.connection, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end, job, sys.getrecursionlimit()))
        with _interrupts_held(), _unrestricted_start():
            self.process.start()
        far_end.close()

    def begin(self, job: Job) -> None:
        """Start another job, once the last one has ended."""
        self.connection.send(job)

    def receive(self) -> Message:
        try:
            message: Message = self.connection.recv()
        except (EOFError, OSError):
            self.process.join(1)
            return "fault", f"the worker process died (status {self.process.exitcode}), perhaps out of memory"
        return message

    def kill(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Keep Ctrl-C from a new worker until it has had time to ignore it."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _unrestricted_start() -> Iterator[None]:
    """Lift two rules of `multiprocessing`: a spawned worker would run the caller's script again, and a
    caller inside a process pool could start no worker. Ours need no script, and end with their parent."""
    caller = multiprocessing.current_process()
    script, daemon = sys.modules["__main__"], caller.daemon
    sys.modules["__main__"], caller.daemon = ModuleType("__main__"), False
    try:
        yield
    finally:
        sys.modules["__main__"], caller.daemon = script, daemon


def _serve(connection: Connection, job: Job, recursion_limit: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, by killing its workers
    threading.Thread(target=_end_with_parent, daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # a solver's chatter must not reach the report
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.setrecursionlimit(recursion_limit)  # the parser raises it for a deep formula
    _limit_memory()
    with suppress(EOFError, OSError):
        while True:
            connection.send(_run(job, connection))
            job = connection.recv()


def _run(job: Job, connection: Connection) -> Message:
    try:
        for value in job():
            connection.send(("value", value))
    except InputError as error:
        return "bad input", error
    except Exception as error:
        return "fault", describe_fault(error)
    return "end", None


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _limit_memory() -> None:
    """Turn a runaway expansion into a MemoryError, before it takes the machine with it."""
    if sys.platform != "linux":
        return
    import resource

    with suppress(OSError, ValueError), open("/proc/self/statm") as sizes:
        wanted = int(sizes.read().split()[0]) * resource.getpagesize() + MEMORY_ALLOWANCE
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or wanted < soft:
            resource.setrlimit(resource.RLIMIT_AS, (wanted, hard))

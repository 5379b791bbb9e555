"""Whole-process time and peak memory of `lasalle prove` beside its peers, as Markdown tables.

    python benchmarks/speed.py [--stages 4 5 50 100 200] [--repeat 3] [--rounds 3]

Run it on a quiet Linux or macOS machine. Each time is the median of the repeats; a run of more than
five seconds is not repeated. On the staged model lasalle and SymPy take turns, so that a drift in the
machine's speed meets both, and the median round is shown. Once a peer gives no answer it is not tried
on a larger model.
"""

import argparse
import compileall
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter

from speed_models import proof_file

ROOT = Path(__file__).resolve().parent.parent
LASALLE = ["-m", "lasalle"]
PEERS = [str(ROOT / "benchmarks" / "speed_models.py")]
LONG_RUN = 5.0
SMALL_MODEL = """\
parameters Lambda, beta, mu, gamma, kappa
S' = Lambda - beta*S*I - mu*S
E' = beta*S*I - (mu + gamma)*E
I' = gamma*E - (mu + kappa)*I
theorem endemic
at endemic
lyapunov V = S_star*g(S/S_star) + E_star*g(E/E_star) + (mu + gamma)/gamma*I_star*g(I/I_star)
"""


@dataclass(frozen=True)
class Measure:
    seconds: float = 0.0
    megabytes: float = 0.0  # of the largest process, workers included
    failure: str | None = None

    def time(self):
        return self.failure or f"{self.seconds:.{3 if self.seconds < 1 else 2}f} s"

    def memory(self):
        return "" if self.failure else f"{self.megabytes:.0f} MB"

    def over(self, other):
        return "" if self.failure or other.failure else f"{self.seconds / other.seconds:.2f}"


def run_once(arguments, limit, status=0):
    start = perf_counter()
    errors = subprocess.DEVNULL if status else None
    process = subprocess.Popen(
        [sys.executable, *arguments], cwd=ROOT, stdout=subprocess.DEVNULL, stderr=errors
    )
    timer = threading.Timer(limit, process.kill)
    timer.start()
    try:
        _, ending, usage = os.wait4(process.pid, 0)
    finally:
        timer.cancel()
    seconds = perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(ending)
    if process.returncode != status:
        return Measure(failure=f"no answer in {limit:g} s" if seconds >= limit else "failed")
    return Measure(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def measure(arguments, repeat, limit, status=0):
    runs = []
    while len(runs) < repeat:
        runs.append(run_once(arguments, limit, status))
        if runs[-1].failure or runs[-1].seconds > LONG_RUN:
            return runs[-1]
    return Measure(statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs))


def print_row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_header(*titles):
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def start_up_table(folder, options):
    small = folder / "seir.lyap"
    small.write_text(SMALL_MODEL)
    commands = {
        '`python -c "import sympy"`': ["-c", "import sympy"],
        "`lasalle --help`": [*LASALLE, "--help"],
        "`lasalle prove`, SEIR": [*LASALLE, "prove", str(small)],
    }
    for arguments in commands.values():
        run_once(arguments, options.limit)  # fills the disk cache
    measures = {
        name: measure(arguments, options.repeat, options.limit) for name, arguments in commands.items()
    }
    baseline = next(iter(measures.values()))
    print_header("Command", "Time", "Peak memory", "Time / import of SymPy")
    for name, each in measures.items():
        print_row(name, each.time(), each.memory(), each.over(baseline))


def staged_table(folder, options):
    limits = {"sympy": options.limit, "z3": options.z3_limit}
    skipped = {} if find_spec("z3") else {"z3": Measure(failure="not installed")}

    def peer(name, n):
        if name in skipped or (name == "sympy" and n > options.sympy_up_to):
            return skipped.get(name, Measure(failure="not run"))
        result = measure([*PEERS, name, str(n)], options.repeat, limits[name])
        if result.failure:
            skipped[name] = Measure(failure="not run")
        return result

    print_header(
        "Stages", "File", "lasalle", "Peak memory", "SymPy script", "Peak memory", "SymPy / lasalle", "z3"
    )
    for n in sorted(options.stages):
        file = folder / f"stages{n}.lyap"
        file.write_text(proof_file(n))
        prove = [*LASALLE, "prove", "--timeout", str(options.limit), str(file)]
        rounds = [
            (measure(prove, options.repeat, options.limit), peer("sympy", n)) for _ in range(options.rounds)
        ]
        ours, sympy = (
            sorted(runs, key=lambda run: run.seconds)[len(runs) // 2] for runs in zip(*rounds, strict=True)
        )
        z3 = peer("z3", n)
        size = f"{file.stat().st_size / 1000:.1f} kB"
        print_row(
            n, size, ours.time(), ours.memory(), sympy.time(), sympy.memory(), sympy.over(ours), z3.time()
        )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--stages", type=int, nargs="+", default=[4, 5, 50, 100, 200], metavar="N")
    parser.add_argument("--repeat", type=int, default=3, metavar="N")
    parser.add_argument(
        "--rounds", type=int, default=3, metavar="N", help="of lasalle, then the SymPy script"
    )
    parser.add_argument("--limit", type=float, default=300, metavar="SECONDS", help="for lasalle and SymPy")
    parser.add_argument("--z3-limit", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--sympy-up-to", type=int, default=100, metavar="N", help="largest model for SymPy")
    options = parser.parse_args()
    packages = ["sympy", "z3-solver"] if find_spec("z3") else ["sympy"]
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(machine, f"Python {platform.python_version()}", *(f"{n} {version(n)}" for n in packages), sep=", ")
    for package in ("lasalle", "numeric_checks", "symbolic"):
        compileall.compile_dir(ROOT / package, quiet=1)  # as pip did for the peers
    with tempfile.TemporaryDirectory() as folder:
        start_up_table(Path(folder), options)
        staged_table(Path(folder), options)


if __name__ == "__main__":
    main()

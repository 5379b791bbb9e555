"""Whole-process time of `lasalle incidence` beside `python -c "import sympy"`, as a Markdown table.

    python benchmarks/incidence.py [--repeat 5] [TABLE]

TABLE has a column `f`, and may have a column `assume`. Each time is the median of the repeats, which
alternate with the import so that both meet the same load.
"""

import argparse
import compileall
import csv
import os
import platform
import statistics
from importlib.metadata import version

from speed import LASALLE, ROOT, print_header, print_row, run_once

LIMIT = 60


def median_seconds(commands, repeat):
    rounds = [[run_once(command, LIMIT) for command in commands] for _ in range(repeat)]
    if failure := next((run.failure for runs in rounds for run in runs if run.failure), None):
        raise SystemExit(f"{' '.join(commands[0])}: {failure}")
    return [statistics.median(run.seconds for run in runs) for runs in zip(*rounds, strict=True)]


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", nargs="?", default=ROOT / "tests" / "cases" / "incidence.tsv")
    parser.add_argument("--repeat", type=int, default=5, metavar="N")
    options = parser.parse_args()
    with open(options.table, encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(machine, f"Python {platform.python_version()}", f"sympy {version('sympy')}", sep=", ")
    for package in ("lasalle", "numeric_checks", "symbolic"):
        compileall.compile_dir(ROOT / package, quiet=1)  # as pip did for SymPy
    print_header("f", "`lasalle incidence`", "`import sympy`", "Ratio")
    for row in rows:
        assumed = ["--assume", row["assume"]] if row.get("assume") else []
        command = [*LASALLE, "incidence", row["f"], *assumed]
        ours, peer = median_seconds([command, ["-c", "import sympy"]], options.repeat)
        print_row(f"`{' '.join(command[3:])}`", f"{ours:.2f} s", f"{peer:.2f} s", f"{ours / peer:.1f}")


if __name__ == "__main__":
    main()

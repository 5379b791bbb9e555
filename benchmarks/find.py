"""What `lasalle find` makes of each bare model in benchmarks/models, as a Markdown table.

    python benchmarks/find.py [--timeout 60]

Each time is one run of `lasalle.find` on all of a model's equilibria, with checker and cross-check.
"""

import argparse
from collections import Counter
from pathlib import Path
from time import perf_counter

import lasalle

MODELS = Path(__file__).resolve().parent / "models"


def outcome(result):
    """A boundary equilibrium needs a threshold; at an interior one any added hypothesis is a restriction."""
    if result.verdict != "proved":
        return "unsolved"
    if result.found.conditions and not result.theorem.equilibrium.fixed:
        return "under a condition"
    return "solved" if result.invariant_set == "equilibrium" else "invariant set open"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one model")
    timeout = parser.parse_args().timeout
    print("| Model | Equilibria | Time |\n| --- | --- | --- |")
    tally, whole, paths = Counter(), 0, sorted(MODELS.rglob("*.lyap"))
    for path in paths:
        start = perf_counter()
        findings = lasalle.find(path, timeout=timeout)
        seconds = perf_counter() - start
        outcomes = {result.name.removesuffix(" (explicit)"): outcome(result) for result in findings}
        tally.update(outcomes.values())
        whole += set(outcomes.values()) == {"solved"}
        cells = "; ".join(
            name if word == "solved" else f"**{name}: {word}**" for name, word in outcomes.items()
        )
        print(f"| {path.stem} | {cells} | {seconds:.1f} s |", flush=True)
    counts = ", ".join(f"{count} {word}" for word, count in tally.most_common())
    print(f"\n{whole} of {len(paths)} models are solved in full. Of {tally.total()} equilibria: {counts}.")


if __name__ == "__main__":
    main()

"""How soon `lasalle` refuses input that passes a limit, under a memory cap, as a Markdown table.

    python benchmarks/limits.py [--cap 1000]

Each command must end with exit status 2. Run it on a quiet Linux machine.
"""

import argparse
import json
import resource
import tempfile
from pathlib import Path

from speed import LASALLE, measure, print_header, print_row

BAD_INPUT = 2
NAMES = [f"q{index}" for index in range(30)]
PRODUCT = "*".join(f"(S + {name})" for name in NAMES)
FRACTIONS = " + ".join(f"1/(S + {name})" for name in NAMES)
MODEL = [f"parameters {', '.join(NAMES)}", "S' = 1 - S"]


def theorem(*lines):
    return "\n".join([*MODEL, *lines[:-1], "theorem large", "at endemic", lines[-1]])


def certificate(claim, reason=None):
    lines = theorem(f"claim {claim}").splitlines()
    entry = {"theorem": lines, "steps": [], "minimum": None, "decrease": None, "identities": []}
    entry["claims"] = [{"rule": "Relations", "reasons": [reason]}]
    return json.dumps({"format": 1, "certificates": [entry]})


def proof_files():
    doubling = ["let c0 = q0", *(f"let c{i + 1} = c{i} + c{i}" for i in range(60))]
    many_states = [f"x{i}' = 1 - x{i}" for i in range(30)]
    return {
        "a file of 100 MB": "#" * 100_000_000,
        "50,000 nested brackets": theorem(f"claim {'(' * 50_000}S{')' * 50_000} > 0"),
        "9^9^9^9": theorem("claim 9^9^9^9 > 0"),
        "a `let` chain that doubles 60 times": theorem(*doubling, "claim c60 > 0"),
        "a product of 30 sums": theorem(f"claim {PRODUCT} = 1"),
        "the same in a model of 31 states": theorem(*many_states, f"claim {PRODUCT} = 1"),
        "the derivative of that product": theorem(f"claim ({PRODUCT})' = 1"),
    }


def certificates():
    return {
        "a certificate of 100 MB": " " * 100_000_000,
        "50,000 nested lists": "[" * 50_000,
        "a certificate cut short after 15 MB": certificate("S > 0", "S + " * 3_750_000)[:-9],
        "9^9^9^9 in a reason": certificate("S > 0", {"rule": "Evident", "expression": "9^9^9^9"}),
        "a product of 30 sums": certificate(f"{PRODUCT} = 1"),
        "a sum of 30 fractions": certificate(f"{FRACTIONS} = 1"),
    }


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cap", type=int, default=1000, metavar="MB", help="on the address space")
    parser.add_argument("--repeat", type=int, default=3, metavar="N")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        cases = []
        for command, texts in (("prove", proof_files()), ("recheck", certificates())):
            for name, text in texts.items():
                path = Path(folder, str(len(cases)))
                path.write_text(text)
                cases.append((command, name, path))
        resource.setrlimit(resource.RLIMIT_AS, (options.cap << 20, options.cap << 20))  # children inherit it
        print_header("Command", "Input", "Time")
        print_row("`python`", "`import sympy`", measure(["-c", "import sympy"], options.repeat, 60).time())
        for command, name, path in cases:
            refusal = measure([*LASALLE, command, str(path)], options.repeat, 60, status=BAD_INPUT)
            print_row(f"`{command}`", name, refusal.time())


if __name__ == "__main__":
    main()

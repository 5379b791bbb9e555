"""The command line: every command's arguments, and the way in which any command ends.

A command's code lives in `lasalle.commands.NAME` and is imported only when it runs.
"""

import atexit
import gc
import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from importlib import import_module

from lasalle import __version__, console, constants

_EXIT_STATUS = """exit status:
  0  every verdict is the expected one
  1  a theorem is proved or refuted against expectation, or a certificate is rejected
  2  bad input
  3  something is undecided"""


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a positive number of seconds")


def _whole_number(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if text.isascii() and text.isdigit() and int(text) >= least:
            return int(text)
        raise ArgumentTypeError(f"{text!r} is not a whole number from {least} up")

    return read


def _add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON in place of the report")


def _add_echo(parser: ArgumentParser) -> None:
    parser.add_argument("--echo", action="store_true", help="also print the input as it was understood")


def _add_seed(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=_whole_number(0), default=0, metavar="N", help="seed of all sampling (default: 0)"
    )


def _add_timeout(parser: ArgumentParser, limited: str) -> None:
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=constants.DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help=f"time limit for {limited} (default: %(default)g)",
    )


def _add_search_options(parser: ArgumentParser, limited: str = "one theorem") -> None:
    _add_seed(parser)
    _add_timeout(parser, limited)
    parser.add_argument(
        "--jobs", type=_whole_number(1), default=1, metavar="N", help="processes to use (default: 1)"
    )


def _declare_prove(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="*", metavar="PATH", help="proof files or folders (default: the shipped library)"
    )
    _add_json(parser)
    _add_echo(parser)
    _add_search_options(parser)
    parser.add_argument("--certificate", metavar="OUT", help="save the certificates of the proved theorems")
    detail = parser.add_mutually_exclusive_group()
    detail.add_argument("--brief", action="store_true", help="one line for a theorem that is as expected")
    detail.add_argument("--full", action="store_true", help="do not abridge long sums")


def _declare_recheck(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="CERTIFICATE", help="files saved by prove --certificate")
    _add_timeout(parser, "one certificate")
    _add_json(parser)
    _add_echo(parser)


def _declare_analyse(parser: ArgumentParser) -> None:
    parser.add_argument("path", metavar="FILE", help="a proof file; it needs no theorem")
    _add_json(parser)
    _add_echo(parser)
    _add_timeout(parser, "the whole analysis")


def _declare_find(parser: ArgumentParser) -> None:
    parser.add_argument("path", metavar="FILE", help="a proof file; it needs no theorem")
    _add_json(parser)
    _add_echo(parser)
    _add_search_options(parser, "the whole search")


def _declare_latex(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="*", metavar="PATH", help="proof files or folders (default: the shipped library)"
    )
    parser.add_argument("-o", "--output", metavar="OUT", help="the .tex file (default: standard output)")
    parser.add_argument("--pdf", action="store_true", help="also compile it with pdflatex")
    parser.add_argument("--fragment", action="store_true", help="leave out the preamble")
    parser.add_argument("--theorem", metavar="NAME", help="only the theorem of this name")
    parser.add_argument("--width", type=_whole_number(20), metavar="EM", help="break formulas at this width")
    _add_search_options(parser)


def _declare_incidence(parser: ArgumentParser) -> None:
    parser.add_argument("formula", metavar="F", help='f(S, I), as in "S*I/(1 + c*I)"')
    parser.add_argument(
        "--assume", action="append", default=[], metavar="CONDITION", help='as in "p <= 1"; may be repeated'
    )
    parser.add_argument("--plot", metavar="OUT", help="save a figure of H2 and H3 as .png, .pdf or .svg")
    _add_json(parser)
    _add_seed(parser)
    _add_timeout(parser, "the whole check")


def _declare_simulate(parser: ArgumentParser) -> None:
    parser.add_argument("path", metavar="FILE", help="a proof file; it needs no theorem")
    parser.add_argument(
        "--set",
        action="extend",
        nargs="+",
        default=[],
        metavar="NAME=VALUE",
        help='parameters, functions and initial data, as in: beta=2 "f(tau)=1/h" S=3 "I(t)=exp(t)"',
    )
    parser.add_argument(
        "--theorem", metavar="NAME", help="whose functional to follow (default: one that fits)"
    )
    parser.add_argument(
        "--until", type=float, metavar="T", help="the end of the run (default: from the rates)"
    )
    parser.add_argument("--steps", type=_whole_number(1), metavar="N", help="time steps, for memory or age")
    parser.add_argument("--plot", metavar="OUT", help="save a figure as .png, .pdf or .svg")
    parser.add_argument("--csv", metavar="OUT", help="save the states, V and the terms of -V'")
    _add_json(parser)
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=constants.DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="time limit for the proof that gives the terms of V' (default: %(default)g)",
    )


_COMMANDS: dict[str, tuple[str, Callable[[ArgumentParser], None]]] = {
    "prove": ("check the theorems of proof files", _declare_prove),
    "recheck": ("replay saved certificates with the checker alone", _declare_recheck),
    "analyse": ("equilibria, R0 and characteristic equations of a model", _declare_analyse),
    "find": ("find functionals for a model, and print them as theorems", _declare_find),
    "latex": ("write the derivations as LaTeX", _declare_latex),
    "incidence": ("check an incidence function against hypotheses (H1) to (H7.2)", _declare_incidence),
    "simulate": ("integrate a model, with V along the solution", _declare_simulate),
}


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="lasalle",
        description="Check and find Lyapunov proofs for epidemic and population models.",
        epilog=_EXIT_STATUS,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"lasalle {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (summary, declare) in _COMMANDS.items():
        declare(commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."))
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    console.prepare_streams()
    # The matrices are small, and a thread pool only slows the start and every fork.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The algebra makes millions of tuples and few cycles, so frequent collection finds nothing.
    gc.set_threshold(500_000, 20, 100)
    atexit.register(gc.freeze)
    try:
        arguments = build_parser().parse_args(argv)
        status: int = import_module(f"lasalle.commands.{arguments.command}").run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        console.complain("lasalle: interrupted")
        return constants.INTERRUPTED
    except BrokenPipeError:
        console.discard_output()
        return constants.BROKEN_PIPE
    except Exception as error:
        return _report_failure(error)
    return status


def _report_failure(error: Exception) -> int:
    from symbolic.statement.errors import InputError

    if isinstance(error, InputError):
        console.complain(console.format_error(error))
        return constants.BAD_INPUT
    if isinstance(error, OSError):
        console.complain(f"{error.filename or 'lasalle'}: {error.strerror or error}")
        return constants.BAD_INPUT
    console.complain(f"lasalle: {console.describe_fault(error)}")
    return constants.UNDECIDED

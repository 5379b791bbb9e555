"""`lasalle analyse`."""

from argparse import Namespace

from lasalle import console, constants
from lasalle.analysis.run import analyse
from lasalle.reports.terminal import echo
from lasalle.sources import load


def run(arguments: Namespace) -> int:
    file = load(arguments.path)
    analysis = analyse(file, timeout=arguments.timeout)
    understood = echo(file.model, ()) if arguments.echo else None
    if arguments.json:
        console.say_json(analysis.to_json() | ({"understood": {file.path: understood}} if understood else {}))
    else:
        console.say(f"{understood}\n\n{analysis}" if understood else str(analysis))
    return constants.EXPECTED if analysis.complete else constants.UNDECIDED

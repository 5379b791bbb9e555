"""`lasalle simulate`."""

from argparse import Namespace

from lasalle import console, constants
from lasalle.files import check_output, write_atomically
from lasalle.simulation.run import simulate
from lasalle.sources import load


def run(arguments: Namespace) -> int:
    for output in filter(None, (arguments.plot, arguments.csv)):
        check_output(output, [arguments.path])
    if arguments.plot:
        from lasalle.simulation.plot import check_format

        check_format(arguments.plot)
    simulation = simulate(
        load(arguments.path),
        arguments.set,
        theorem=arguments.theorem,
        until=arguments.until,
        steps=arguments.steps,
        timeout=arguments.timeout,
    )
    for warning in simulation.warnings:
        console.complain(f"warning: {warning}")
    if arguments.csv:
        write_atomically(arguments.csv, simulation.to_csv())
    if arguments.plot:
        simulation.plot(arguments.plot)
    if arguments.json:
        console.say_json(simulation.to_json())
    else:
        console.say(str(simulation))
    return constants.EXPECTED

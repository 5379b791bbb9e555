"""`lasalle incidence`."""

from argparse import Namespace

from lasalle import console
from lasalle.files import check_output
from lasalle.incidence_check.report import check_incidence


def run(arguments: Namespace) -> int:
    if arguments.plot:
        from lasalle.simulation.plot import check_format

        check_output(arguments.plot)
        check_format(arguments.plot)
    report = check_incidence(
        arguments.formula, arguments.assume, seed=arguments.seed, timeout=arguments.timeout
    )
    for warning in report.problem.warnings:
        console.complain(f"warning: {warning}")
    if report.internal_error:
        console.complain(f"lasalle: {report.internal_error}")
    if arguments.json:
        console.say_json(report.to_json())
    else:
        console.say(str(report))
    if arguments.plot:
        report.plot(arguments.plot)
    return report.exit_status

"""`lasalle find`. Standard output can be appended to the model's file."""

from argparse import Namespace
from contextlib import closing

from lasalle import console
from lasalle.discovery.findings import commented
from lasalle.discovery.hunt import hunt
from lasalle.progress import Progress
from lasalle.reports.terminal import echo
from lasalle.sources import load


def run(arguments: Namespace) -> int:
    file = load(arguments.path)
    with closing(Progress(0, "searches")) as progress:
        findings = hunt(
            file, seed=arguments.seed, timeout=arguments.timeout, jobs=arguments.jobs, progress=progress
        )
    for result in findings:
        if result.internal_error:
            console.complain(f"{file.path}: {result.name}: {result.internal_error}")
    understood = echo(file.model, ()) if arguments.echo else None
    if arguments.json:
        console.say_json(findings.to_json() | ({"understood": {file.path: understood}} if understood else {}))
    else:
        console.say((f"\n{commented(understood)}\n" if understood else "") + str(findings).rstrip("\n"))
    if not findings.proved:
        why = "" if len(findings) else ": time-out before any equilibrium was tried"
        console.complain(f"{file.path}: no functional was found{why}")
    return findings.exit_status

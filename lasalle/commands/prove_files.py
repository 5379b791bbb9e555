"""`lasalle prove`, once the files are read: verdicts, reports and certificates."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing

from lasalle import console, constants
from lasalle.pipeline.loading import Loaded
from lasalle.pipeline.proving import prove_each
from lasalle.progress import Progress
from lasalle.reports import terminal
from lasalle.results import Report, Result
from symbolic.statement.errors import InputError
from symbolic.statement.model import ProofFile


def prove_files(loaded: Loaded, arguments: Namespace) -> int:
    errors: list[InputError] = []
    files = list(_good_files(loaded, errors))
    report = Report(tuple(_prove_each(files, arguments, errors)))
    if arguments.certificate:
        _save(report, arguments.certificate, errors)
    if arguments.json and (report or not errors):
        document = report.to_json() | {"errors": [str(error) for error in errors]}
        if arguments.echo:
            document["understood"] = {file.path: terminal.echo(file.model, file.theorems) for file in files}
        console.say_json(document)
    elif report:
        console.say(terminal.summary(report) + (" Some input was bad." if errors else ""))
    return constants.BAD_INPUT if errors else report.exit_status


def _good_files(loaded: Loaded, errors: list[InputError]) -> Iterator[ProofFile]:
    for file in loaded:
        if isinstance(file, InputError):
            _record(file, errors)
            continue
        if not file.theorems:
            console.complain(f"{file.path}: no theorem to prove; `lasalle find` proposes some")
        yield file


def _record(error: InputError, errors: list[InputError]) -> None:
    if all(str(error) != str(earlier) for earlier in errors):  # a bad model fails each of its theorems
        errors.append(error)
        console.complain(console.format_error(error))


def _prove_each(files: list[ProofFile], arguments: Namespace, errors: list[InputError]) -> Iterator[Result]:
    if not files:
        return
    theorems = [theorem for file in files for theorem in file.theorems]
    progress, printer = Progress(len(theorems), "theorems"), _Printer(arguments)
    answers = prove_each(
        theorems, seed=arguments.seed, timeout=arguments.timeout, jobs=arguments.jobs, tick=progress.tick
    )
    with closing(progress), closing(answers):
        for file in files:
            printer.begin(file)
            for _ in file.theorems:
                answer = next(answers)
                progress.advance()
                if isinstance(answer, InputError):
                    _record(answer, errors)
                else:
                    printer.show(answer)
                    yield answer
            printer.end()


class _Printer:
    def __init__(self, arguments: Namespace) -> None:
        self.silent: bool = arguments.json
        self.echo: bool = arguments.echo
        self.full: bool = arguments.full
        self.brief: bool = arguments.brief or not (arguments.paths or arguments.full)

    def say(self, text: str = "") -> None:
        if not self.silent:
            console.say(text)

    def begin(self, file: ProofFile) -> None:
        self.say(f"{file.path}: {file.model.title}" if file.model.title else file.path)
        if self.echo:
            self.say(f"\n{terminal.echo(file.model, file.theorems)}")

    def show(self, result: Result) -> None:
        if result.internal_error:
            where = result.theorem.location
            console.complain(f"{where.file}:{where.line}:{where.column}: {result.internal_error}")
        if self.brief and result.passed:
            self.say(terminal.headline(result))
        elif not self.silent:
            self.say(("" if self.brief else "\n") + terminal.describe_result(result, full=self.full))

    def end(self) -> None:
        self.say()


def _save(report: Report, path: str, errors: list[InputError]) -> None:
    if errors or not report.certificates:
        console.complain(
            f"{path}: not written, since {'the input was bad' if errors else 'nothing is proved'}"
        )
    else:
        report.save_certificates(path)

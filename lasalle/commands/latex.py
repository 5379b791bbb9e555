"""`lasalle latex`."""

from argparse import Namespace
from pathlib import Path

from lasalle import console
from lasalle.files import check_output, proof_files, write_atomically
from lasalle.results import Report
from lasalle.transcript.document import as_document, as_fragment, transcribe
from lasalle.transcript.pdf import compile_pdf
from symbolic.statement.errors import InputError, Location


def run(arguments: Namespace) -> int:
    paths = proof_files(arguments.paths)
    tex, pdf = _outputs(arguments)
    for output in filter(None, (tex, pdf)):
        check_output(output, paths)
    sections = transcribe(
        paths, theorem=arguments.theorem, seed=arguments.seed, timeout=arguments.timeout, jobs=arguments.jobs
    )
    report = Report(tuple(result for section in sections for result in section.results))
    for warning in (warning for section in sections for warning in section.warnings):
        console.complain(f"warning: {warning}")
    for result in (result for result in report if not result.passed):
        console.complain(
            f'{result.file}: "{result.name}" is {result.verdict}, but {result.expected} was expected'
        )
    text = (as_fragment if arguments.fragment else as_document)(sections, arguments.width)
    if tex is not None:
        write_atomically(tex, text)
    elif pdf is None:
        console.say(text.rstrip("\n"))
    if pdf is not None:
        write_atomically(pdf, compile_pdf(as_document(sections, arguments.width), Location(str(pdf))).pdf)
    return report.exit_status


def _outputs(arguments: Namespace) -> tuple[Path | None, Path | None]:
    """Where the LaTeX goes, and where the PDF."""
    if not arguments.output:
        if arguments.pdf:
            raise InputError(Location("--pdf"), "the PDF needs a name", "Add -o OUT.tex.")
        return None, None
    output = Path(arguments.output)
    check_output(output)
    if output.suffix.lower() == ".pdf":
        return None, output
    return output, output.with_suffix(".pdf") if arguments.pdf else None

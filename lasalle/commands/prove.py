"""`lasalle prove`. It imports little, so that the reading of the files starts early."""

from argparse import Namespace

from lasalle.files import check_output, proof_files
from lasalle.pipeline.loading import load_during_import


def run(arguments: Namespace) -> int:
    paths = proof_files(arguments.paths)
    if arguments.certificate:
        check_output(arguments.certificate, paths)
    loaded = load_during_import(paths, "lasalle.commands.prove_files")

    from lasalle.commands.prove_files import prove_files

    return prove_files(loaded, arguments)

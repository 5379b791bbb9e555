"""`lasalle recheck`."""

from argparse import Namespace
from contextlib import closing

from lasalle import console, constants
from lasalle.progress import Progress
from lasalle.replay import Replay, read_certificates, replay_each
from symbolic.language.printing import format_model, format_theorem


def run(arguments: Namespace) -> int:
    saved = [(path, certificate) for path in arguments.paths for certificate in read_certificates(path)]
    progress = Progress(len(saved), "certificates")
    replays = replay_each([each for _, each in saved], timeout=arguments.timeout, tick=progress.tick)
    records = []
    with closing(progress), closing(replays):
        for (path, _), replay in zip(saved, replays, strict=True):
            progress.advance()
            records.append({"file": path, **replay.to_json(), "statement": _statement(replay)})
            if not arguments.json:
                console.say(f"{replay}\n\n{_statement(replay)}\n" if arguments.echo else str(replay))
    verdicts = [record["verdict"] for record in records]
    if arguments.json:
        console.say_json({"format": 1, "theorems": records})
    else:
        console.say(f"{verdicts.count('accepted')} of {len(verdicts)} accepted by the checker.")
    if "rejected" in verdicts:
        return constants.UNEXPECTED
    return constants.UNDECIDED if "undecided" in verdicts else constants.EXPECTED


def _statement(replay: Replay) -> str:
    return f"{format_model(replay.theorem.model).rstrip()}\n\n{format_theorem(replay.theorem).rstrip()}"

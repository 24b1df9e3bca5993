"""The `equipatrol` command."""

import argparse
import importlib
import sys
import time
from collections.abc import Sequence

COMMAND_MODULES = ("app", "solve", "prepare", "madrid", "sweep", "paper", "study", "holdout")
INPUT_FAULT = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "app")
    args = _parser().parse_args(words, argparse.Namespace(started=time.monotonic()))

    from equipatrol.cli.messages import fault_text
    from geodata import InputError

    try:
        args.run(args)
    except InputError as fault:
        print(f"equipatrol: {fault_text(fault)}", file=sys.stderr)
        return INPUT_FAULT
    except OSError as fault:
        if fault.filename is None:
            raise
        remedy = "Check the path, its permissions and the free space."
        print(f"equipatrol: {fault.filename}: {fault.strerror}. {remedy}", file=sys.stderr)
        return INPUT_FAULT
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="equipatrol",
        description="Patrol sectors that are fair to places and to population groups.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in COMMAND_MODULES:
        importlib.import_module(f"equipatrol.cli.{module}").register(commands)
    return parser

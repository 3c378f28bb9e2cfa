"""The `opt-tutor` command."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from tutor.cli.launch import launch
from tutor.cli.parser import parse
from tutor.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")  # a Windows pipe would choke on ∇
    try:
        parsed = parse(sys.argv[1:] if arguments is None else arguments)
        status = _run(parsed)
        sys.stdout.flush()
    except InputError as error:
        print(f"opt-tutor: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `opt-tutor solve … | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status or 0


def _run(parsed: Namespace) -> int | None:
    if parsed.command is None:
        launch(parsed)
        return None
    from tutor.cli import commands  # the server starts without waiting for the methods to load

    status: int | None = getattr(commands, parsed.command)(parsed)
    return status

"""The `opt-tutor` command."""

import io
import os
import sys
from collections.abc import Sequence

from tutor.cli.parser import parse
from tutor.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")  # a Windows pipe would choke on ∇
    try:
        parsed = parse(sys.argv[1:] if arguments is None else arguments)
        status: int | None = parsed.command(parsed)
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

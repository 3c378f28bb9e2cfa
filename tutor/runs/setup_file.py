"""A setup as plain data: read from a TOML file, and written into the JSON trace."""

import codecs
import tomllib
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tutor.errors import InputError, quoted, unknown_name
from tutor.problems.gallery import find_example
from tutor.problems.problem import Problem
from tutor.runs.setup import Setup, fitting_method

VERSION = 1
MAX_BYTES = 200_000

_KEYS = (
    "version",
    "problem",
    "objective",
    "subject_to",
    "maximize",
    "start",
    "method",
    "window",
    "options",
    "contours",
)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def setup_to_data(setup: Setup) -> dict[str, Any]:
    problem = setup.problem
    return {
        "version": VERSION,
        "objective": problem.objective,
        "subject_to": list(problem.subject_to),
        "maximize": problem.maximize,
        "start": list(setup.start),
        "method": setup.method.name,
        **({"window": list(setup.window)} if setup.window else {}),
        "options": {name: value for name, value in setup.options.items() if value is not None},
        "contours": asdict(setup.contours),
    }


def setup_from_data(data: Mapping[str, Any]) -> Setup:
    """`problem` names a gallery problem, whose parts the other keys replace."""
    version = data.get("version", VERSION)
    if type(version) is not int or version != VERSION:
        raise InputError(
            f"The setup has format version {quoted(version)}; this opt-tutor reads version "
            f"{VERSION}. A newer opt-tutor may open it."
        )
    for key in data:
        if key not in _KEYS:
            raise unknown_name("setup key", key, _KEYS)
    for key in ("options", "contours"):
        if not isinstance(data.get(key, {}), Mapping):
            raise InputError(f"'{key}' must be a table, written as [{key}].")

    example = find_example(data["problem"]) if "problem" in data else None
    data = {**(example.data if example else {}), **data}
    if "objective" not in data:
        raise InputError("The setup needs an objective, or the name of a gallery problem.")
    problem = Problem(
        data["objective"],
        data.get("subject_to", ()),
        data.get("start"),
        maximize=data.get("maximize", False),
        window=data.get("window"),
    )
    method = data.get("method", fitting_method(example.method, problem) if example else None)
    return Setup.read(problem, method, options=data.get("options"), contours=data.get("contours"))


def load_setup_data(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{path} is too large for a setup; the limit is {MAX_BYTES:,} bytes.")
    try:
        return tomllib.loads(_decode(content, path))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        cause = error if isinstance(error, ValueError) else "it is nested too deeply"
        raise InputError(f"{path} is not valid TOML: {cause}.") from None


def _decode(content: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and b"\0" in content:
        raise InputError(f"{path} is not UTF-8 text (it may be UTF-16). Save it as UTF-8.")
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path} is not UTF-8: line {line} has the byte 0x{content[error.start]:02X}, "
            "perhaps from a Windows code page. Save it as UTF-8."
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")

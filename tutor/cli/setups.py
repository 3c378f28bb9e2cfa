"""A setup from the command line: a gallery problem or a file, changed by the flags."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from tutor.errors import InputError, quoted
from tutor.problems.gallery import find_example
from tutor.runs.setup import Setup
from tutor.runs.setup_file import load_setup_data, setup_from_data


def read_setup(arguments: Namespace) -> Setup:
    data = _source(arguments.source)
    if not data and arguments.objective is None:
        raise InputError("Name a gallery problem or a .toml file, or give --objective.")
    for name in ("objective", "start", "method", "window"):
        if (value := getattr(arguments, name)) is not None:
            data[name] = value
    if arguments.subject_to:
        inherited = find_example(data["problem"]).subject_to if "problem" in data else []
        had = data.get("subject_to", inherited)
        data["subject_to"] = [*(had if isinstance(had, list) else [had]), *arguments.subject_to]
    for setting in arguments.set:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(
                f"--set needs OPTION=VALUE, such as radius=0.5, not {quoted(setting)}."
            )
        if isinstance(options := data.setdefault("options", {}), dict):
            options[name.strip().replace("-", "_")] = value.strip()
    return setup_from_data(data)


def _source(source: str | None) -> dict[str, Any]:
    if source is None:
        return {}
    if any(mark in source for mark in "./\\"):
        return load_setup_data(Path(source)) or {"version": 1}
    return {"problem": source}

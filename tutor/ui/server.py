"""Run Streamlit on the app's script."""

from pathlib import Path

from streamlit.web import cli


def serve(host: str, port: int | None, *, opens_browser: bool) -> None:
    flags = [f"--server.address={host}", f"--server.headless={not opens_browser}"]
    flags += [f"--server.port={port}"] if port else []
    cli.main(["run", str(Path(__file__).parent / "script.py"), *flags], standalone_mode=False)

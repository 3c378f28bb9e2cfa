"""Start the app."""

import socket
from argparse import Namespace

from tutor.errors import InputError, quoted


def launch(arguments: Namespace) -> None:
    _check_address(arguments.host, arguments.port)
    from tutor.ui.server import serve  # the other commands need no Streamlit

    serve(arguments.host, arguments.port, opens_browser=not arguments.no_browser)


def _check_address(host: str, port: int | None) -> None:
    if port is not None and not 0 < port < 65536:
        raise InputError(f"The port must be between 1 and 65535, not {port}.")
    if not host.strip():
        raise InputError("The host is empty. Give an address, such as 127.0.0.1.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, TypeError) as error:
        place = quoted(host) + (f", port {port}" if port else "")
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise InputError(f"Cannot listen on {place}: {cause}.") from None

"""A reverse proxy on loopback that serves an app under a sub-path."""

import re
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlparse


@contextmanager
def proxying(url, prefix):
    upstream = ("127.0.0.1", urlparse(url).port)

    def pump(source, target, is_request):
        with suppress(OSError):
            while data := source.recv(65536):
                if is_request and re.match(rb"[A-Z]+ /", data):
                    # What lies outside the sub-path must not be found.
                    data = re.sub(rb"^([A-Z]+) (" + prefix.encode() + rb")?", strip_prefix, data)
                target.sendall(data)
            target.shutdown(socket.SHUT_WR)

    def strip_prefix(match):
        return match[1] + (b" " if match[2] else b" /media/outside")

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(upstream) as app:
                threading.Thread(target=pump, args=(self.request, app, True), daemon=True).start()
                pump(app, self.request, False)

    server = socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler)
    server.daemon_threads = True
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_address[1]}{prefix}/"
    finally:
        server.shutdown()
        server.server_close()

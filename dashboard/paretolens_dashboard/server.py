"""Serve the dashboard on this computer alone."""

import errno
import importlib
import logging
import socket
import sys
import threading
import webbrowser

from waitress.server import create_server

from paretolens import ParetolensError
from paretolens_dashboard.app import create_app
from paretolens_dashboard.terminal import end_cleanly_on_signals
from paretolens_dashboard.workspace import Workspace

HOST = "127.0.0.1"
DEFAULT_PORT = 8050
_PORTS_TO_TRY = 100


def serve(studies: Workspace, home: str | None, port: int | None, *, open_browser: bool) -> None:
    """Serve until Ctrl-C, then end the runs that the page started."""
    listener = listen(port)
    server = create_server(create_app(studies, home).server, sockets=[listener], threads=6)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    address = f"http://{HOST}:{listener.getsockname()[1]}/"
    print(f"Paretolens is at {address} (Ctrl-C stops it)", file=sys.stderr)
    print(f"New studies are kept in {studies.folder}", file=sys.stderr, flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    # The first front needs this, and it can load while the browser is fetching the page.
    threading.Thread(target=importlib.import_module, args=["sklearn.cluster"], daemon=True).start()
    end_cleanly_on_signals()
    try:
        server.run()
    finally:
        studies.close()


def listen(port: int | None) -> socket.socket:
    """Take the port that was asked for, or else the first free one from the default on."""
    ports = range(DEFAULT_PORT, DEFAULT_PORT + _PORTS_TO_TRY) if port is None else [port]
    for candidate in ports:
        try:
            return socket.create_server((HOST, candidate))
        except OSError as error:
            busy = error.errno == errno.EADDRINUSE
            cause = (
                "is in use" if busy else f"cannot be used ({errno.errorcode.get(error.errno or 0)})"
            )
    raise ParetolensError(f"Port {ports[0]} {cause}; choose another with --port.")

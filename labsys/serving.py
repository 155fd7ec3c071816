"""The production server: its socket, its log and its run."""

import errno
import gc
import ipaddress
import logging
import signal
import socket
from contextlib import suppress
from importlib import import_module
from logging.handlers import RotatingFileHandler

from django.conf import settings
from django.core.management import CommandError
from waitress.server import create_server

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8000
_LAST_URL = "address.txt"


def resolve(host: str, port: int) -> tuple[socket.AddressFamily, str]:
    try:
        found = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise CommandError(f"{host!r} is not an address of this computer. Try --host 0.0.0.0.") from None
    family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    return family, str(address[0])


def is_loopback(address: str) -> bool:
    return ipaddress.ip_address(address).is_loopback


def listen(family: socket.AddressFamily, address: str, port: int) -> socket.socket:
    try:
        return socket.create_server((address, port), family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise CommandError(
                f"Port {port} is in use: labsys may be running already. Choose another with --port."
            ) from None
        raise CommandError(f"Cannot listen on {address}, port {port}: {error.strerror}.") from None


def host_in_url(address: str) -> str:
    """The address as a browser on this computer needs it."""
    local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"[{local}]" if ":" in local else local


def remember_url(url: str) -> None:
    with suppress(OSError):  # a convenience, which must not stop a server on a full disk
        (settings.DATA_FOLDER / _LAST_URL).write_text(url, "utf-8")


def last_url() -> str:
    """Where the server is most likely to be, for commands that print a link."""
    remembered = ""
    with suppress(OSError):
        remembered = (settings.DATA_FOLDER / _LAST_URL).read_text("utf-8")
    return settings.PUBLIC_URL or remembered or f"http://{DEFAULT_HOST}:{DEFAULT_PORT}"


def start_log() -> None:
    file = RotatingFileHandler(
        settings.DATA_FOLDER / "labsys.log", maxBytes=5_000_000, backupCount=3, encoding="utf-8", delay=True
    )
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.ERROR)
    logging.basicConfig(
        level=logging.INFO, format="%(asctime)s %(levelname)s %(name)s %(message)s", handlers=[file, terminal]
    )
    logging.raiseExceptions = False  # a full disk stops the log too
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)


def serve(listener: socket.socket) -> None:
    """Answer requests until Ctrl+C or a request to terminate."""
    from labsys.wsgi import application  # reads the database, which is only now ready

    server = create_server(
        application,
        sockets=[listener],
        threads=8,
        connection_limit=400,  # a browser keeps six open; select() on Windows stops at 512
        max_request_body_size=settings.LARGEST_REQUEST_BYTES,
        url_scheme="https" if settings.PUBLIC_URL.startswith("https:") else "http",
        ident="labsys",
    )
    import_module(settings.ROOT_URLCONF)
    gc.freeze()  # what is loaded stays, and no request need wait while it is searched for cycles
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        server.run()

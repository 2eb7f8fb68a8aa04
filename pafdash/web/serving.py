"""Runs the app under a production server: gunicorn, or waitress on Windows."""

import errno
import ipaddress
import logging
import os
import socket
import subprocess
import sys

from flask import Flask

from pafdash.environment import whole_setting
from pafdash.messages import InputError, Message, excerpt
from pafdash.tables.files import UPLOAD_MEGABYTES

WAITRESS_SOCKETS = 510  # its own two included. Windows' `select` takes 512
_WAITRESS_THREADS = 16  # they never wait for a reader, since waitress buffers each reply
_IDLE_SECONDS = 20  # a browser opens six connections to load a page, and then needs one


def listen(host: str, port: int) -> socket.socket:
    """Take the port now, so that a failure gets a clear message and a browser's first request just waits."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            problem = Message(
                "Port {port} is already in use. Stop the program that has it, or choose another with --port.", port=port
            )
        else:
            problem = Message(
                "This computer cannot serve at {host}, port {port}. Check --host and --port.",
                host=excerpt(host),
                port=port,
            )
        raise InputError(problem) from error


def address_of(listener: socket.socket) -> str:
    """The URL at which a browser on this machine finds the server."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def room_addresses(listener: socket.socket) -> list[str]:
    """Where phones may find it, the likeliest first. Virtual machines and containers favour 172.16.0.0/12."""
    import ifaddr

    host, port = listener.getsockname()[:2]
    found = [each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips if isinstance(each.ip, str)]
    addresses = map(ipaddress.ip_address, found if ipaddress.ip_address(host).is_unspecified else [host])
    usable = [each for each in addresses if not (each.is_loopback or each.is_link_local)]
    usable.sort(key=lambda each: (not str(each).startswith("192.168."), not str(each).startswith("10.")))
    return [f"http://[{each}]:{port}/" if each.version == 6 else f"http://{each}:{port}/" for each in usable]


def open_browser(url: str) -> None:
    """In a process of its own, since a browser may hold whoever starts it. A machine with no screen opens none."""
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))):
        return
    silent = subprocess.DEVNULL
    command = [sys.executable, "-m", "webbrowser", "-t", url]
    subprocess.Popen(command, stdin=silent, stdout=silent, stderr=silent, start_new_session=True)


def worker_count() -> int:
    """How many web processes the host asks for."""
    return whole_setting("PAFDASH_WORKERS", 2, 1, 64)


def run(server: Flask, listener: socket.socket) -> None:
    """Serve until stopped."""
    serve = run_waitress if sys.platform == "win32" else run_gunicorn
    serve(server, listener)


def run_waitress(server: Flask, listener: socket.socket) -> None:
    """Serve from one process, since Windows cannot fork."""
    import waitress

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # or it warns of each request that waits its turn
    waitress.serve(
        server,
        sockets=[listener],
        threads=_WAITRESS_THREADS,
        connection_limit=WAITRESS_SOCKETS,
        channel_timeout=_IDLE_SECONDS,
        cleanup_interval=2,
        # It takes in a whole request before the app sees any of it.
        max_request_body_size=(UPLOAD_MEGABYTES + 10) * 10**6,
        clear_untrusted_proxy_headers=False,  # `pafdash.web.site` decides which of a proxy's headers to believe
    )


def run_gunicorn(server: Flask, listener: socket.socket) -> None:
    """Serve from `worker_count` processes."""
    from pafdash.web.on_gunicorn import serve

    serve(server, listener, worker_count())

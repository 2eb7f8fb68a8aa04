"""gunicorn, set up to face phones with no proxy in front of it. Windows cannot import this."""

import ctypes
import platform
import resource
import signal
import socket
import struct
from contextlib import suppress
from functools import partial
from selectors import EVENT_READ
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.workers.gthread import ThreadWorker

# A thread waits for as long as its reader takes, so each slow download needs its own. They are started as they are
# needed, and `pafdash.web.replay` lets only a few work at once.
_MOST_THREADS = 1000
_MOST_FILES = 10_240  # as many as macOS allows a process
_STALLED_SECONDS = 60
_M_ARENA_MAX = -8  # from glibc's malloc.h


class _Worker(ThreadWorker):  # type: ignore[misc]
    def enqueue_req(self, connection: Any) -> None:
        """A browser opens connections before it needs them. gunicorn would give each a thread to wait on."""
        if connection.initialized or connection.data_ready:
            super().enqueue_req(connection)
            return
        connection.set_timeout()
        self.pending_conns.append(connection)
        self.poller.register(connection.sock, EVENT_READ, partial(self.on_pending_socket_readable, connection))

    def handle_request(self, request: Any, connection: Any) -> bool:
        """Return whether to keep the connection."""
        try:
            return bool(super().handle_request(request, connection))
        except BlockingIOError:  # it has stalled. A polite close would hold up the whole process, waiting for it
            with suppress(OSError):
                connection.sock.shutdown(socket.SHUT_RDWR)
            return False


def serve(server: Flask, listener: socket.socket, workers: int) -> None:
    """Serve until stopped, or until the terminal is closed."""
    # Each connection inherits these. gunicorn itself would wait for ever on a phone that has left the room.
    for option in (socket.SO_SNDTIMEO, socket.SO_RCVTIMEO):
        listener.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", _STALLED_SECONDS, 0))
    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    on_hangup = signal.SIG_IGN if under_nohup else lambda *_: signal.raise_signal(signal.SIGTERM)
    _share_one_heap()
    connections = _allow_files() * 3 // 4
    settings = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": _Worker,
        "worker_connections": connections,
        "threads": min(_MOST_THREADS, connections // 2),
        "keepalive": 5,  # longer than any pause between polls
        "when_ready": lambda _arbiter: signal.signal(signal.SIGHUP, on_hangup),  # gunicorn takes it for "reload"
        "loglevel": "error",  # its warnings quote addresses and requests
        "graceful_timeout": 3,
        "limit_request_line": 8190,  # a link may carry every input
        "control_socket_disable": True,
    }

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in settings.items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return server

    Application().run()


def _share_one_heap() -> None:
    """glibc gives threads heaps of their own. Each keeps what it has freed, so a busy server would go on growing."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _allow_files() -> int:
    """Raise the limit on open files, which a laptop starts at 256 or 1,024, and return it."""
    _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    allowed = _MOST_FILES if hard == resource.RLIM_INFINITY else min(hard, _MOST_FILES)
    resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    return allowed

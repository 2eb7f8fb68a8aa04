"""A real Redis server and real Celery workers, on loopback, for the tests to use and to kill."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

SECRET = "the-hosts-own-access-key"


def eventually(look, seconds=60):
    """What `look` gives, once that is true."""
    deadline = time.monotonic() + seconds
    while not (found := look()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Redis:
    def __init__(self, folder):
        self._program = shutil.which("redis-server") or shutil.which("redis-server", path=Path(sys.prefix, "redis/bin"))
        if not self._program:
            pytest.skip("redis-server is not installed.")
        self._folder, self._port, self._workers = folder, free_port(), {}
        self.url = f"redis://127.0.0.1:{self._port}/0"
        self.start()

    def start(self):
        command = [self._program, "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        self._process = subprocess.Popen(command, cwd=self._folder, stdout=subprocess.DEVNULL)
        eventually(self._listening)

    def kill(self):
        self._process.kill()
        self._process.wait()

    def settings(self, secret=SECRET):
        return {"PAFDASH_REDIS_URL": self.url, "PAFDASH_SECRET": secret}

    def worker(self, secret=SECRET, **settings):
        """The one for this secret, started if need be. It has its own cache folder, as on another machine."""
        if secret not in self._workers or self._workers[secret].poll() is not None:
            own = self.settings(secret) | settings | {"PAFDASH_CACHE_DIR": str(self._folder / "worker")}
            command = [sys.executable, "-m", "pafdash", "worker"]
            self._workers[secret] = subprocess.Popen(command, env=os.environ | own, stdout=subprocess.DEVNULL)
        return self._workers[secret]

    def close(self):
        for worker in self._workers.values():
            worker.kill()
            worker.wait()
        self.kill()

    def _listening(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self._port)):
            return True
        return False

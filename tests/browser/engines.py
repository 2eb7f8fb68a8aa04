"""The least that a meeting needs of a browser, over Chromium, Firefox and WebKit alike.

Playwright drives only its own builds of the last two, which no package registry has. Debian's speak WebDriver.
"""

import json
import os
import shutil
import signal
import socket
import subprocess
from contextlib import ExitStack, closing, contextmanager, suppress
from http.client import HTTPConnection

import pytest

from tests.browser.driving import DESKTOP, PHONE
from tests.services import eventually, free_port

HALL = "hall.test"  # a made-up name, which the browser itself maps to loopback. A page there is no secure context
_ELEMENT = "element-6066-11e4-a52e-4f735466cecf"
_ENTER = "\ue007"
_SELECT_ALL = "\ue009a\ue000"  # Control, A, and release


class BrowserError(Exception):
    """The browser refused a command, as it may while a page is being replaced."""


class ChromiumWindow:
    def __init__(self, page):
        self.page = page
        self.open = page.goto
        self.click = page.click
        self.errors = []
        page.on("pageerror", lambda error: self.errors.append(error.stack))

    def run(self, expression):
        return self.page.evaluate(expression)

    def type(self, selector, text, enter=False):
        self.page.fill(selector, text)
        if enter:
            self.page.press(selector, "Enter")


class WebDriverWindow:
    """`send` takes a command's path in the W3C's WebDriver, and its parameters."""

    def __init__(self, send, size):
        self._send = send
        send("window/rect", **size)

    def open(self, url):
        self._send("url", url=url)

    def run(self, expression):
        return self._send("execute/sync", script=f"return {expression}", args=[])

    def click(self, selector):
        self._send("element/{id}/click", id=self._find(selector))

    def type(self, selector, text, enter=False):
        self.click(selector)
        for keys in (_SELECT_ALL, text + _ENTER * enter):
            self._send("element/{id}/value", id=self._find(selector), text=keys)

    def _find(self, selector):
        found = eventually(lambda: self._send("elements", using="css selector", value=selector), 30)
        self._send("execute/sync", script="arguments[0].scrollIntoView({block: 'center'})", args=found[:1])
        return found[0][_ELEMENT]


@contextmanager
def chromium(playwright_browser, first_script=None):
    """A chair's window and a phone's. `first_script` runs ahead of each page's own."""
    with ExitStack() as stack:
        contexts = [stack.enter_context(playwright_browser.new_context(viewport=size)) for size in (DESKTOP, PHONE)]
        for context in contexts if first_script else ():
            context.add_init_script(first_script)
        yield [ChromiumWindow(context.new_page()) for context in contexts]


@contextmanager
def firefox(folder, size):
    """By Marionette, which is WebDriver's commands under other names, each as JSON after its length."""
    names = {
        "session": "NewSession",
        "window/rect": "SetWindowRect",
        "url": "Navigate",
        "execute/sync": "ExecuteScript",
        "elements": "FindElements",
        "element/{id}/click": "ElementClick",
        "element/{id}/value": "ElementSendKeys",
    }
    port = free_port()
    settings = {
        "marionette.port": port,
        "network.dns.localDomains": HALL,
        "network.dns.forceResolve": "127.0.0.1",  # so that Firefox's own services are not called either
        "network.proxy.type": 0,
        "dom.security.https_first": False,
        "fission.autostart": False,
        "dom.ipc.processPrelaunch.enabled": False,
        "browser.newtabpage.enabled": False,
        "ui.prefersReducedMotion": 1,
    }
    folder.mkdir()
    lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in settings.items()]
    (folder / "user.js").write_text("\n".join(lines), encoding="ascii")
    command = [_program("firefox-esr"), "--headless", "--marionette", "--no-remote", "--profile", folder]
    with _started(command, folder), eventually(lambda: _connected(port)) as link, link.makefile("rb") as replies:

        def receive():
            length = b"".join(iter(lambda: replies.read(1) or pytest.fail("Firefox has gone."), b":"))
            return json.loads(replies.read(int(length)))

        def send(path, **parameters):
            message = json.dumps([0, 1, f"WebDriver:{names[path]}", parameters]).encode()
            link.sendall(b"%d:%s" % (len(message), message))
            _, _, error, result = receive()
            if error:
                raise BrowserError(error)
            return result.get("value") if isinstance(result, dict) else result

        receive()  # its greeting
        send("session")
        yield WebDriverWindow(send, size)


@contextmanager
def webkit(folder, size):
    """WebKitGTK's MiniBrowser, which needs a display."""
    port = free_port()
    folder.mkdir()
    screen = [_program("xvfb-run"), "--auto-servernum", "--server-args=-screen 0 1920x1200x24 -nolisten tcp"]
    with _started([*screen, _program("WebKitWebDriver"), f"--port={port}"], folder):
        eventually(lambda: _connected(port)).close()

        def post(path, parameters):
            with closing(HTTPConnection("127.0.0.1", port, timeout=90)) as link:
                link.request("POST", path, json.dumps(parameters))
                reply = link.getresponse()
                value = json.load(reply)["value"]
            if reply.status != 200:
                raise BrowserError(value)
            return value

        session = post("/session", {"capabilities": {}})["sessionId"]
        yield WebDriverWindow(lambda path, **given: post(f"/session/{session}/{path.format(**given)}", given), size)


def _program(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed. As root on Debian, `run.py test` installs it.")


def _connected(port):
    with suppress(OSError):
        return socket.create_connection(("127.0.0.1", port), timeout=90)
    return None


@contextmanager
def _started(command, home):
    """With all that it starts, in a group of their own that ends with it."""
    environment = {"PATH": os.environ["PATH"], "HOME": str(home), "LANG": "C.UTF-8"}
    environment |= {"WEBKIT_DISABLE_COMPOSITING_MODE": "1", "WEBKIT_SKIA_ENABLE_CPU_RENDERING": "1"}  # there is no GPU
    environment |= {"NO_AT_BRIDGE": "1", "DBUS_SESSION_BUS_ADDRESS": "disabled:", "TMPDIR": str(home)}
    with (
        (home / "log").open("wb") as log,
        subprocess.Popen(command, env=environment, stdout=log, stderr=log, start_new_session=True) as process,
    ):
        try:
            yield
        finally:
            os.killpg(process.pid, signal.SIGTERM)

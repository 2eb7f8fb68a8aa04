"""Sets up `.venv` from the pinned requirements if need be, then runs pafdash or its checks.

python run.py [ARGUMENTS]       any pafdash command; the dashboard by default
python run.py test [ARGUMENTS]  the tests, with three browsers, Redis and LibreOffice Calc installed if they are missing
python run.py lint              ruff, mypy and the import rules
"""

from __future__ import annotations  # an older Python must get as far as the message below

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / "python"
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the first is the lightest


def call(*command: str | Path, folder: Path | None = ROOT) -> None:
    process = subprocess.Popen(command, cwd=folder)
    try:
        status = process.wait()
    except KeyboardInterrupt:  # the child has had the same Ctrl+C
        status = process.wait()
    if status:
        raise SystemExit(status)


def install(requirements: str) -> None:
    """Does nothing once these requirements are in place, so a later start needs no network."""
    wanted = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in (requirements, "pyproject.toml")))
    done = ENVIRONMENT / f"installed-{wanted.hexdigest()[:16]}"
    if done.exists():
        return
    print(f"Installing {requirements} into {ENVIRONMENT.name}, which takes a minute or two.", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    call(PYTHON, "-m", "pip", "install", "--quiet", "--requirement", requirements, "--editable", ".")
    done.touch()


def install_browser() -> None:
    if os.environ.get("CHROMIUM") or any(map(shutil.which, BROWSERS)):
        return
    if not install_from_debian("chromium-headless-shell", "fonts-liberation"):
        call(PYTHON, "-m", "playwright", "install", "chromium")


def install_other_browsers() -> None:
    """Firefox and WebKit hold one meeting each, and npm fetches the data on what old browsers lack."""
    packages = {
        "firefox-esr": "firefox-esr",
        "WebKitWebDriver": "webkit2gtk-driver",
        "xvfb-run": "xvfb",
        "xauth": "xauth",
        "npm": "npm",
    }
    missing = [package for program, package in packages.items() if not shutil.which(program)]
    if missing and not install_from_debian(*missing):
        print(f"Without Debian's {', '.join(missing)}, the tests that need them are skipped.", file=sys.stderr)


def install_redis() -> None:
    if shutil.which("redis-server") or (ENVIRONMENT / "redis").is_dir() or install_from_debian("redis-server"):
        return
    if os.name != "nt" and (conda := next(filter(None, map(shutil.which, ("micromamba", "mamba", "conda"))), None)):
        call(
            conda,
            "create",
            "-qy",
            "-p",
            ENVIRONMENT / "redis",
            "--override-channels",
            "-c",
            "conda-forge",
            "redis-server",
        )
    else:
        print("Install redis-server to run the tests that need it. They are skipped for now.", file=sys.stderr)


def install_calc() -> None:
    """It recalculates the exported workbooks."""
    if not (shutil.which("soffice") or install_from_debian("libreoffice-calc")):
        print("Install LibreOffice to run the tests that need it. They are skipped for now.", file=sys.stderr)


def install_from_debian(*packages: str) -> bool:
    """Return whether this user can."""
    if able := bool(shutil.which("apt-get")) and hasattr(os, "geteuid") and os.geteuid() == 0:
        update_debian()
        call("apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages)
    return able


@cache
def update_debian() -> None:
    call("apt-get", "update", "-qq")


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        raise SystemExit("pafdash needs Python 3.11 or later.")
    task = arguments[0] if arguments else ""
    install("requirements-dev.txt" if task in ("test", "lint") else "requirements.txt")
    if task == "test":
        install_browser()
        install_other_browsers()
        install_redis()
        install_calc()
        call(PYTHON, "-m", "compileall", "-q", "pafdash")  # for the many processes that tests start
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the two test processes already fill two cores
        call(PYTHON, "-m", "pytest", "--numprocesses", "2", "--dist", "worksteal", *arguments[1:])
    elif task == "lint":
        call(PROGRAMS / "ruff", "check", ".")
        call(PROGRAMS / "ruff", "format", "--check", ".")
        call(PROGRAMS / "mypy")
        call(PROGRAMS / "lint-imports")
    else:
        command = [*(["serve"] if not task or task.startswith("-") else []), *arguments]
        if os.name != "nt":
            os.execv(PYTHON, [str(PYTHON), "-m", "pafdash", *command])  # so that a signal reaches the server itself
        call(PYTHON, "-m", "pafdash", *command, folder=None)


if __name__ == "__main__":
    main(sys.argv[1:])

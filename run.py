"""Sets up `.venv` from the pinned requirements if need be, then runs pafdash or its checks.

python run.py [ARGUMENTS]       any pafdash command; the dashboard by default
python run.py test [ARGUMENTS]  the tests, with three browsers, Redis and LibreOffice Calc installed if they are missing
python run.py tools             installs the Debian programs that the tests use, and nothing else
python run.py lint              ruff, mypy and the import rules
"""

from __future__ import annotations  # an older Python must get as far as the message below

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / "python"
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the first is the lightest
DEBIAN_TOOLS = {  # each program that the tests use, and its packages
    BROWSERS[0]: ("chromium-headless-shell", "fonts-liberation"),
    "firefox-esr": ("firefox-esr",),
    "WebKitWebDriver": ("webkit2gtk-driver",),
    "xvfb-run": ("xvfb",),
    "xauth": ("xauth",),
    "npm": ("npm",),  # it fetches the data on what old browsers lack
    "redis-server": ("redis-server",),
    "localc": ("libreoffice-calc",),  # it recalculates the exported workbooks
}
WIDE_FONT = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf")  # the pages' text is measured in it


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


def install_debian_tools() -> None:
    """In one go, and only where this user can."""
    wanted = dict(DEBIAN_TOOLS)
    if has_browser():
        del wanted[BROWSERS[0]]
    missing = [package for program, packages in wanted.items() if not shutil.which(program) for package in packages]
    if not WIDE_FONT.exists():
        missing.append("fonts-dejavu-core")
    if missing and shutil.which("apt-get") and hasattr(os, "geteuid") and os.geteuid() == 0:
        call("apt-get", "update", "-qq")
        call("apt-get", "install", "-y", "-qq", "--no-install-recommends", *missing)


def has_browser() -> bool:
    return bool(os.environ.get("CHROMIUM") or any(map(shutil.which, BROWSERS)))


def install_other_tools() -> None:
    """Chromium and Redis from elsewhere, if Debian has not given them."""
    if not has_browser():
        call(PYTHON, "-m", "playwright", "install", "chromium")
    redis = ENVIRONMENT / "redis"
    conda = next(filter(None, map(shutil.which, ("micromamba", "mamba", "conda"))), None)
    if conda and os.name != "nt" and not (shutil.which("redis-server") or redis.is_dir()):
        call(conda, "create", "-qy", "-p", redis, "--override-channels", "-c", "conda-forge", "redis-server")
    found_elsewhere = {BROWSERS[0], *(["redis-server"] if redis.is_dir() else [])}
    if missing := [program for program in DEBIAN_TOOLS if program not in found_elsewhere and not shutil.which(program)]:
        print(f"Without {', '.join(missing)}, the tests that need them are skipped.", file=sys.stderr)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        raise SystemExit("pafdash needs Python 3.11 or later.")
    task = arguments[0] if arguments else ""
    if task == "tools":
        install_debian_tools()
        return
    install("requirements-dev.txt" if task in ("test", "lint") else "requirements.txt")
    if task == "test":
        install_debian_tools()
        install_other_tools()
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

"""Installs the last commit from a wheel and from a git URL, each into a new environment, and runs its main job.

python scripts/installs.py PYTHON...

Dependencies are not pinned, as they are not for someone who runs `pip install`.
"""

import json
import os
import subprocess
import sys
import tempfile
from itertools import takewhile
from pathlib import Path
from urllib.request import urlopen

SOURCE = f"git+{Path(__file__).resolve().parent.parent.as_uri()}"
_PUBLISHED_BIOMASS_T = 38_791
_RULE_TAC_T = 5722


def check(python: str, kind: str, folder: Path) -> str:
    programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    settings = {name: value for name, value in os.environ.items() if not name.startswith(("PAFDASH_", "PYTHON"))}
    settings |= {"PAFDASH_CACHE_DIR": str(folder), "PAFDASH_DATA_DIR": str(folder)}

    def output(*command: str | Path) -> bytes:
        return subprocess.check_output(command, cwd=folder, env=settings)

    output(python, "-m", "venv", programs.parent)
    pip = (programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check")
    if kind == "wheel":
        output(*pip, "wheel", "--no-deps", SOURCE)
    output(*pip, "install", "--no-compile", next(folder.glob("*.whl"), SOURCE))

    fit = json.loads(output(programs / "pafdash", "estimate", "swept-area", "--json"))
    assert abs(fit["values"]["biomass_t"] / _PUBLISHED_BIOMASS_T - 1) < 0.001
    assert json.loads(output(programs / "pafdash", "estimate", "lobster-chain", "--json"))["ok"]
    serve: list[str | Path] = [programs / "pafdash", "serve", "--port", "0", "--no-browser", "--json"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, cwd=folder, env=settings, encoding="ascii") as server:
        try:
            url = json.loads("".join(takewhile("}\n".__ne__, server.stdout or ())) + "}")["url"]
            assert round(json.load(urlopen(f"{url}api/v1/stocks/ess-shrimp/advice"))["tac_t"]) == _RULE_TAC_T
            assert "Taux de base" in urlopen(f"{url}stock/ess-shrimp/sandbox?lang=fr").read().decode()
        finally:
            server.terminate()
    return output(python, "--version").decode().strip()


if __name__ == "__main__":
    for python in sys.argv[1:] or [sys.executable]:
        for kind in ("wheel", "git"):
            with tempfile.TemporaryDirectory() as folder:
                print(f"{check(python, kind, Path(folder))}, from {kind}: advises, fits and serves", flush=True)

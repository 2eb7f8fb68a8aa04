"""As near to Windows as Linux comes: waitress, no fork, and a locale that is not UTF-8."""

import ast
import json
import os
import re
import subprocess
import sys
from urllib.request import HTTPCookieProcessor, Request, build_opener

from tests.services import eventually
from tests.support import ON_WAITRESS, ROOT, running

POSIX_ONLY = {"fcntl", "pwd", "grp", "resource", "termios", "fork", "flock", "lockf", "killpg", "setsid", "SIGKILL"}
# Every Python process of the test loads this first, spawned workers too.
LIKE_WINDOWS = """
import locale, os, sys, warnings
assert locale.getencoding().lower() not in ("utf-8", "utf8")
warnings.filterwarnings("error", category=EncodingWarning, module="pafdash")
del os.fork, os.nice, os.sched_getaffinity
sys.modules["gunicorn"] = None
"""


def test_the_source_names_nothing_that_windows_lacks():
    never_on_windows = ROOT / "pafdash/web/on_gunicorn.py"  # the next test fails if it is imported there
    for file in {*(ROOT / "pafdash").rglob("*.py"), ROOT / "app.py"} - {never_on_windows}:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
        names = {getattr(node, field, None) for node in nodes for field in ("attr", "module")}
        assert not POSIX_ONLY & (names | {node.name for node in nodes if isinstance(node, ast.alias)}), file


def test_a_french_stock_is_made_served_and_fitted_without_fork_or_utf_8(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(LIKE_WINDOWS, encoding="ascii")
    (table := tmp_path / "table.csv").write_text("Année;Biomasse (t);Température\n2020;900;4,5\n2021;800;5\n", "cp1252")
    settings = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONWARNDEFAULTENCODING": "1"}
    settings |= {
        "PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT))),
        "PAFDASH_CACHE_DIR": str(tmp_path / "cache"),
    }
    options = {"env": os.environ | settings | {"PAFDASH_DATA_DIR": str(tmp_path / "data")}}
    made = "new-stock hareng --lang fr --set lrp=400 --set usr=800 --set removal_reference=0.2 --from"
    said = subprocess.run([sys.executable, "-m", "pafdash", *made.split(), table], capture_output=True, **options)
    assert (said.returncode, said.stderr, b"160" in said.stdout) == (0, b"", True)

    with running(command=ON_WAITRESS, **options) as (_server, printed):
        browser, bench = build_opener(HTTPCookieProcessor()), f"{printed['url']}stock/ess-shrimp/workbench"
        browser.open(printed["owner_url"])
        assert "Température" in browser.open(f"{printed['url']}stock/hareng/data?lang=fr").read().decode()
        key = re.search(r"key&quot;: &quot;([\w-]+)", browser.open(bench).read().decode())[1]
        browser.open(Request(f"{bench}/run?fit.seed=5", b"", {"X-Pafdash": "1", "X-Pafdash-Key": key}))
        eventually(lambda: json.load(browser.open(f"{bench}/status?fit.seed=5"))["state"] not in ("queued", "running"))
        assert round(json.load(browser.open(f"{bench}/result?fit.seed=5&lang=fr"))["values"]["biomass_t"]) == 38798

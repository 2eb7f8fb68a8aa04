import json
import os
import socket
import subprocess
import sys
import time
from urllib.request import urlopen

import pytest

import pafdash
from tests.support import ROOT, SHRIMP, edit, served


def test_advise_shows_the_arithmetic_in_both_languages(run):
    assert "TAC: 5,722 t" in run("advise ESS-Shrimp")[1]
    assert "× 38 791 t" in run("advise ess-shrimp --lang fr")[1]
    assert "TAC: 1,905 to 3,598 t" in run("advise ess-shrimp --year 2021")[1]


def test_the_command_the_api_and_python_agree(run, client):
    status, printed, _ = run(
        "advise ess-shrimp --year 2009 --set ssb=12000 --set max_change=0,346 --set flip=count --json"
    )
    advice = json.loads(printed)
    assert (status, advice["inputs"]["max_change"]) == (0, 0.346)
    assert advice == client.get("/api/v1/stocks/ess-shrimp/advice?year=2009&ssb=12000&max_change=0.346&flip=count").json
    assert advice == pafdash.advise(SHRIMP, year=2009, inputs={"ssb": 12000, "max_change": 0.346, "flip": ["count"]})
    promised = "stock unit year rule zone zones removal_rate tac_t inputs values steps warnings provenance"
    assert set(promised.split()) <= set(advice)


def test_estimators_and_a_fit_that_fails_its_check(run, tmp_path):
    assert json.loads(run("estimators --json")[1]) == pafdash.list_estimators()
    assert "method=leslie|delury" in run("estimators")[1]
    status, printed, _ = run("estimate swept-area")
    assert (status, "38,798 t" in printed) == (0, True)
    (tmp_path / "rising.csv").write_text("Catch,Effort\n10,5\n12,5\n15,5\n", encoding="utf-8")
    status, printed, _ = run(f"estimate depletion --data series={tmp_path / 'rising.csv'} --json")
    assert (status, json.loads(printed)["checks"][0]["ok"]) == (1, False)


def test_a_long_fit_shows_progress_on_standard_error(run):
    status, printed, progress = run("estimate swept-area --set draws=1000000 --json")
    assert (status, json.loads(printed)["settings"]["draws"], "%|" in progress) == (0, 1000000, True)


def test_compliance(run):
    line = "compliance sgsl-crab --rule reference-line --rule STEP-2 --seed 3 --set draws=2000"
    expected = pafdash.compliance("sgsl-crab", rules=["reference-line", "step-2"], seed=3, inputs={"draws": 2000})
    assert json.loads(run(f"{line} --json")[1]) == expected
    assert all(said in run(line)[1] for said in ("1 of 2", "Reference line: Fails", "reconstructed", "Simulated"))


def test_stocks_and_lights(run, client):
    assert json.loads(run("stocks --json")[1]) == client.get("/api/v1/stocks").json == pafdash.list_stocks()
    assert "1982–1988, 1995–2014" in run("stocks")[1]
    assert json.loads(run("lights ess-shrimp --year 1990 --json")[1]) == pafdash.lights(SHRIMP, year=1990)
    assert "7 green, 8 yellow and 8 red" in run("lights ess-shrimp")[1]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("advise cod", "Unknown stock “cod”. Choose from: "),
        ("advise cod --lang fr", "Stock inconnu"),
        ("advise", "STOCK is missing"),
        ("advise ess-shrimp --year 2030", "1995–2014"),
        ("advise ess-shrimp --year soon", "“soon”"),
        ("advise ess-shrimp --rule guess", "traffic-light"),
        ("advise ess-shrimp --unit north", "assessed as a whole"),
        ("advise ess-shrimp --lang de", "en, fr"),
        ("advise ess-shrimp --set sbb=1", "Did you mean ssb? Choose from: ssb, biomass"),
        ("advise ess-shrimp --set panel=options", "Unknown input"),
        ("advise ess-shrimp --set ssb", "NAME=VALUE"),
        ("advise ess-shrimp --set ssb=1 --set ssb=2", "twice"),
        *[
            (f"advise ess-shrimp --set ssb={bad}", "from 0 to 1,000,000")
            for bad in ("-1", "nan", "inf", "1e99", "", "none")
        ],
        ("advise ess-shrimp --set ssb=12.000", "could mean 12000 or 12"),
        ("advise sgsl-crab --rule custom", "needs corners"),
        ("advise sgsl-crab --set corners=0:0,1:1", "rule=custom"),
        ("advise sgsl-crab --rule custom --set corners=41400:0.3,10000:0", "out of order: corner 2"),
        (
            "advise sgsl-crab --rule custom --set corners=10000:0,41400:34.6",
            "corners, rate 2: “34.6” is not a number from 0 to 1",
        ),
        ("advise sgsl-crab --rule custom --set corners=10000:0,41400:0,346", "decimals with a point"),
        ("advise sgsl-crab --set alpha=4", "out of order (alpha, pivot)"),
        ("advise sgsl-crab --set survey_bias=15", "from −0.5 to 0.9"),
        ("advise sgsl-crab --set share.12=0.95 --set share.19=0.1", "more than 100%"),
        ("lights sgsl-crab --set baseline=all", "Unknown input"),
        ("estimate kriging", "Choose from: swept-area"),
        ("estimate depletion --data rows=x.csv", "series"),
        ("estimate depletion --data series", "--data takes TABLE=FILE"),
        ("estimate depletion --data series=nowhere.csv", "nowhere.csv: The file is missing"),
        ("estimate depletion --data series=README.md", "is missing"),
        ("estimate depletion --set method=zippin", "leslie, delury"),
        ("estimate depletion --set trimm=0.1", "Did you mean trim?"),
        *(
            (f"estimate schaefer --set catches={text}", "thousands commas")
            for text in ("4,000", "4,500", "4,5", "0,4,500")
        ),
        ("estimate shrimp-cpue --set area=13,14", "give one only"),
        ("estimate schaefer --set k_lower=9e9", "must be below k_upper"),
        ("compliance ess-shrimp", "no simulation"),
        ("compliance sgsl-crab --rule linear-5", "linear-4"),
        ("compliance sgsl-crab --set draws=50001", "draws: “50001” is not a number from 1 to 50,000"),
        ("compliance sgsl-crab --set years=101", "years: “101” is not a number from 2 to 100"),
        ("compliance sgsl-crab --seed 1.5", "not a whole number"),
        ("compliance sgsl-crab --set biomass=1", "observation_error"),
        ("advise ess-shrimp --set ssb=12,000", "could mean 12000 or 12"),
        ("advise ess-shrimp --set female_proportion=70", "from 0 to 1"),
        ("advise ess-shrimp --set base=smooth", "step, interpolated"),
        ("advise ess-shrimp --set flip=cod", "cod_recruitment"),
        ("advise ess-shrimp --data-dir nowhere", "“nowhere” is missing"),
        ("advise ess-shrimp --colour", "--json"),
        ("lights ess-shrimp --year 2021", "1982–2014"),
        ("lights ess-shrimp --set baseline=2010-2000", "within 1982-2014"),
        ("lights ess-shrimp --set lower_percentile=70", "lower percentile"),
        ("serve --port 99999", "from 0 to 65,535"),
        ("forecast", "advise"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, line, said):
    status, printed, complaint = run(line)
    assert (status, printed, complaint.count("\n")) == (2, "", 1)
    assert said in complaint


def test_a_broken_pack_is_reported_and_the_others_are_listed(run, pack, monkeypatch):
    edit(pack / "stock.toml", "limit = 5459", "limit = true")
    monkeypatch.setenv("PAFDASH_DATA_DIR", str(pack.parent))
    status, printed, complaint = run("stocks")
    assert (status, "ess-shrimp" in printed, "series.ssb.reference.limit" in complaint) == (0, True, True)


def test_a_port_in_use_gets_a_clear_message(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, complaint = run(f"serve --port {port} --no-browser")
    assert (status, f"Port {port} is already in use" in complaint) == (2, True)


def test_a_console_without_unicode_still_gets_its_answer():
    command = [sys.executable, "-m", "pafdash", "lights", SHRIMP, "--lang", "fr"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp850"})
    assert (done.returncode, b"7 au vert" in done.stdout) == (0, True)


ON_WAITRESS = "from pafdash.web import serving as s; s.run = s.run_waitress; from pafdash.cli import main; main()"


@pytest.mark.parametrize(
    ("command", "server"),
    [(("-m", "pafdash", "serve"), "gunicorn"), (("app.py",), "gunicorn"), (("-c", ON_WAITRESS, "serve"), "waitress")],
)
def test_serve_runs_a_production_server(command, server):
    with served(command=(sys.executable, *command), cwd=ROOT) as url, urlopen(f"{url}/healthz") as reply:
        assert json.load(reply)["status"] == "ok"
        assert reply.headers["Server"] == ("waitress" if os.name == "nt" else server)


def test_serve_opens_a_browser_at_the_address_it_prints(tmp_path):
    opened, browser = tmp_path / "opened", tmp_path / "browser.py"
    browser.write_text(f"import sys; open({str(opened)!r}, 'w').write(sys.argv[1])", encoding="utf-8")
    environment = os.environ | {"BROWSER": f'"{sys.executable}" "{browser}" %s'}
    command = [sys.executable, "-m", "pafdash", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        printed = server.stdout.readline() + server.stdout.readline()
        for _ in range(200):
            if opened.exists() and opened.stat().st_size:
                break
            time.sleep(0.1)
        server.terminate()
    assert f"To change data, open {opened.read_text(encoding='utf-8')} " in printed

"""Follows `docs/walk-through.md` in a browser, on an empty data folder, and takes its pictures and the README's.

Run it as `python -m scripts.walk_through`. It needs the test tools, LibreOffice Writer, and Poppler's `pdftoppm`.
"""

import os
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.driving import DESKTOP, Tab
from tests.support import ROOT, launch_chromium, running

FOLDER = ROOT / "docs" / "example"
_WINDOW = {"width": 1100, "height": 780}


def press(tab: Tab, name: str) -> None:
    with tab.page.expect_navigation():
        tab.page.get_by_role("button", name=name, exact=True).locator("visible=true").first.click()
    tab.settled()


def follow(tab: Tab, name: str) -> None:
    with tab.page.expect_navigation():
        tab.page.get_by_role("link", name=name, exact=True).locator("visible=true").first.click()
    tab.settled()


def fill(tab: Tab, boxes: dict[str, str]) -> None:
    for label, text in boxes.items():
        tab.page.get_by_label(label).locator("visible=true").fill(text)


def make_stock(tab: Tab) -> None:
    tab["#table-form [type=file]"].set_input_files(FOLDER / "survey.xlsx")
    press(tab, "Next")
    fill(tab, {"LRP, in that unit": "40000", "USR, in that unit": "90000"})
    tab['[name="edit.name"]'].fill("Herring")
    tab["[name=shape]"].select_option(label="A line between the reference points")
    tab["#rule-form summary"].filter(has_text="Limits").click()
    fill(tab, {"Name of the rule": "Example rule", "Rate in the healthy zone": "20"})
    fill(tab, {"Largest cut in a year": "15", "Largest rise in a year": "15"})
    press(tab, "Preview")
    tab["#preview"].screenshot(path=FOLDER / "preview.png")
    press(tab, "Save the stock")


def look_ahead(tab: Tab) -> None:
    follow(tab, "Sandbox")
    tab.type("biomass", "+30%")
    tab.settled().page.screenshot(path=FOLDER / "sandbox.png")
    tab.press("Reset")
    follow(tab, "Outlook")
    tab.page.get_by_text("Type your own r and K").click()
    tab['[name="outlook.r"]'].fill("0.5")
    tab['[name="outlook.k"]'].fill("180000")
    press(tab, "Show the outlook")
    tab.page.get_by_text("−2,000 t").first.click()
    tab.settled().page.screenshot(path=FOLDER / "outlook.png")


def take_away(tab: Tab, scratch: Path) -> None:
    follow(tab, "Meeting")
    with tab.page.expect_download(timeout=180_000) as started:
        tab["a[href*='briefing.docx']"].click()
    started.value.save_as(scratch / "herring.docx")
    profile = f"-env:UserInstallation={(scratch / 'office').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "herring.docx"], cwd=scratch, check=True)
    subprocess.run(
        ["pdftoppm", "-png", "-r", "70", "-singlefile", scratch / "herring.pdf", FOLDER / "word"], check=True
    )


def show_shrimp(tab: Tab) -> None:
    tab.open("/stock/ess-shrimp/sandbox?ssb=12000")
    tab.settled().page.screenshot(path=FOLDER.parent / "sandbox.png")


def main() -> None:
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        scratch = Path(name)
        (scratch / "data").mkdir()
        settings = {"PAFDASH_CACHE_DIR": str(scratch / "cache"), "PAFDASH_WORKERS": "1"}
        with running("--data-dir", scratch / "data", env=os.environ | settings) as (_server, printed):
            browser = launch_chromium(playwright)
            url = printed["url"].rstrip("/")
            show_shrimp(Tab(browser, url, DESKTOP))
            tab = Tab(browser, url, _WINDOW)
            tab.open(printed["owner_url"].replace("/?", "/new-stock?"))
            make_stock(tab)
            look_ahead(tab)
            take_away(tab, scratch)


if __name__ == "__main__":
    main()

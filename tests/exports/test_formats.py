"""Each file says what `advise` and `outlook` do, for every stock and in both languages."""

import io
import json
import re
import shutil
from dataclasses import replace

import docx
import pptx
import pytest
from PIL import Image

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.exports import briefing
from pafdash.exports.contexts import stock_context
from pafdash.exports.deck import slides_of
from pafdash.exports.formats import export
from pafdash.messages import Message
from tests.exports.reading import OWN_NAME, named, page_lines, plain, rows, slide_lines, word_lines, workbook
from tests.support import CRAB, FIXTURES, NL_CRAB, SHRIMP, reference_file, rows_of

STOCKS = [*load_catalogue().stocks, "bay"]
ZONES = {
    "en": {"critical": "Critical", "cautious": "Cautious", "healthy": "Healthy", "above_limit": "Not critical"},
    "fr": {"critical": "Critique", "cautious": "Prudence", "healthy": "Saine", "above_limit": "Non critique"},
}
READERS = {"docx": word_lines, "pptx": slide_lines, "handout": page_lines}
RECORD = FIXTURES / "record-v1.json"


def context_of(catalogue, stock, language="en", **query):
    return stock_context(
        catalogue, catalogue.stock(stock), [(name, str(each)) for name, each in query.items()], language
    )


def tonnes(value, language):
    return f"{value:,.0f} t".replace(",", " " if language == "fr" else ",")


def chance(value, language):
    digits = "<1" if value < 0.01 else ">99" if value > 0.99 else f"{100 * value:.0f}"
    return digits + (" %" if language == "fr" else "%")


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("stock", STOCKS)
def test_every_format_holds_the_commands_figures(run, catalogue, own_folder, stock, language):
    moved = {"biomass": 36000} if stock == CRAB else {}  # where the risks are neither nil nor certain
    options = f"{stock} --json --lang {language} {'--set biomass=36000' * bool(moved)} --data-dir"
    advice = json.loads(run(f"advise {options}", own_folder)[1])
    refused, printed, _ = run(f"outlook {options}", own_folder)
    outlook = {"plans": {}} if refused else json.loads(printed)
    zone = ZONES[language][advice["zone"]]
    context = context_of(catalogue, stock, language, **moved)
    files = {kind: read(export(kind, context).content) for kind, read in READERS.items()}
    risks = [advice["values"][name] for name in ("limit_risk", "upper_risk") if advice["values"].get(name) is not None]
    assert risks or stock != CRAB
    for kind, lines in files.items():
        text = " ".join(lines)
        answer = (
            f"{advice['values']['health_score']:.2f}" if advice["tac_t"] is None else tonnes(advice["tac_t"], language)
        )
        answer = answer.replace(".", ",") if language == "fr" else answer
        assert re.search(f"{answer}.{{0,4}}{zone}", text), kind
        assert all(plain(warning) in text for warning in advice["warnings"]), kind
        assert all(chance(risk, language) in text for risk in risks), kind
        if advice["provenance"] == "simulated":
            assert {"en": "Simulated", "fr": "Simulé"}[language] in text, kind
    advisable = "rule" in outlook["plans"] and outlook["standing"] != "exploratory"
    assert advisable or stock != CRAB
    for year in outlook["plans"]["rule"]["years"][:3] if advisable else ():
        catch = tonnes(year["catch_t"], language).removesuffix(" t")
        both = r" \| ".join(chance(year[name], language) for name in ("limit_risk", "upper_risk"))
        for kind, lines in files.items():
            assert any(re.search(rf"{year['year']} \| {catch}\b.* \| {both}$", line) for line in lines), kind

    book = workbook(export("xlsx", context).content)
    summary = rows(book.worksheets[0])
    assert ["Zone", zone] in summary
    assert named(book, "out_answer").value == pytest.approx(advice["tac_t"] or advice["values"]["health_score"])
    assert [named(book, f"step_{step['id']}".replace(".", "_")).value for step in advice["steps"]] == pytest.approx(
        ["—" if step["value"] is None else step["value"] for step in advice["steps"]]
    )
    listed = rows(book[{"en": "Risks", "fr": "Risques"}[language]])
    for plan in outlook["plans"].values():
        for year in plan["years"]:
            names = ("year", "catch_t", "biomass_t", "biomass_t_lower", "biomass_t_upper", "limit_risk", "upper_risk")
            found = [row[1:] for row in listed if row and plain(str(row[0])) == plain(plan["description"])]
            assert pytest.approx([year[name] for name in names if year[name] is not None]) in found


def test_a_users_words_stay_text(catalogue):
    context = context_of(catalogue, "bay")
    for kind, read in READERS.items():
        assert any(OWN_NAME in line for line in read(export(kind, context).content)), kind
    title = workbook(export("xlsx", context).content, values=False).worksheets[0]["A1"]
    assert (title.value, title.data_type) == (OWN_NAME, "s")


def test_the_decision_leads_every_file(run, tmp_path):
    record = json.loads(RECORD.read_text(encoding="utf-8"))
    record["title"] = "<r>Bell \x07 and form feed \x0c</r>"
    (file := tmp_path / "record.json").write_text(json.dumps(record), encoding="utf-8")
    for name, read in (("a.docx", word_lines), ("a.pptx", slide_lines), ("a.html --handout", page_lines)):
        name, *more = name.split()
        assert not run(f"brief {CRAB} --record", file, "--output", tmp_path / name, *more)[0]
        assert "was chosen" in " ".join(read((tmp_path / name).read_bytes())[:8]), name
    assert not run(f"brief {CRAB} --record", file, "--output", tmp_path / "a.xlsx")[0]
    opening = " ".join(str(row) for row in rows(workbook((tmp_path / "a.xlsx").read_bytes()).worksheets[0])[:8])
    assert "was chosen" in opening and "<r>Bell" in opening


def test_a_new_section_of_the_briefing_reaches_word(catalogue, monkeypatch):
    usual = briefing.sections
    monkeypatch.setattr(
        "pafdash.exports.advisory.sections", lambda context: usual(context) | {Message("Tides"): "High."}
    )
    lines = word_lines(export("docx", context_of(catalogue, "bay")).content)
    assert lines[lines.index("Tides") + 1] == "High."


@pytest.mark.reference
@pytest.mark.parametrize("language", ["en", "fr"])
def test_word_has_every_mandatory_heading_of_the_advisory_report_in_order(catalogue, language):
    document = docx.Document(io.BytesIO(export("docx", context_of(catalogue, "bay", language)).content))
    found = iter((line.style.name, line.text.replace("’", "'")) for line in document.paragraphs)
    for row in rows_of(reference_file("fsar_headings.csv")):
        wanted = row[f"heading_{language}"].partition(" de …")[0].partition(" …")[0]
        if row["status"] == "mandatory":
            assert any(style == f"Heading {row['level']}" and text.startswith(wanted) for style, text in found), wanted


def test_figures_are_drawn_captioned_and_described(catalogue, monkeypatch, chromium):
    monkeypatch.setenv("BROWSER_PATH", chromium)
    progress = []
    made = export("docx", context_of(catalogue, CRAB, "fr"), lambda *counts: progress.append(counts))
    document = docx.Document(io.BytesIO(made.content))
    count = len(document.inline_shapes)
    assert made.warning is None and progress == [(done, count) for done in range(count + 1)]
    assert all(len(shape._inline.docPr.get("descr")) > 40 for shape in document.inline_shapes)
    caption = next(line for line in word_lines(made.content) if line.startswith("Figure 1."))
    assert re.findall(r"\(([A-Z])\)", caption) == ["A", "B", "C", "D"]
    assert document.styles.element.xpath(".//w:docDefaults//w:lang/@w:val") == ["fr-CA"]
    for image in document.part.package.image_parts:
        assert len(Image.open(io.BytesIO(image.blob)).getcolors(10**6)) > 100


def test_the_curve_is_the_rule_and_its_point_is_the_scenario(catalogue):
    plot = slides_of(context_of(catalogue, CRAB, biomass=36000))["Rule"][-1]
    traces = {trace.get("name"): trace for trace in plot.figure["data"]}
    points = list(zip(traces["most"]["x"], traces["most"]["y"], strict=True))
    for biomass, rate in (*points[40::120], (traces["scenario"]["x"][1], traces["scenario"]["y"][1])):
        assert rate == pytest.approx(pafdash.advise(CRAB, inputs={"biomass": biomass})["removal_rate"])


@pytest.mark.parametrize("stock", [SHRIMP, NL_CRAB])
def test_no_two_parts_of_a_slide_overlap_or_leave_it(catalogue, stock):
    deck = pptx.Presentation(io.BytesIO(export("pptx", context_of(catalogue, stock, "fr")).content))
    for slide in deck.slides:
        boxes = [(each.left, each.top, each.left + each.width, each.top + each.height) for each in slide.shapes]
        assert all(box[2] <= deck.slide_width and box[3] <= deck.slide_height for box in boxes)
        for place, (left, top, right, bottom) in enumerate(boxes):
            assert not [
                box for box in boxes[:place] if box[0] < right and left < box[2] and box[1] < bottom and top < box[3]
            ]
        assert "20" in slide.notes_slide.notes_text_frame.text


@pytest.mark.parametrize("broken", [False, True])
def test_without_a_browser_each_figure_is_its_table(run, tmp_path, own_folder, monkeypatch, broken):
    if broken:
        monkeypatch.setenv("BROWSER_PATH", shutil.which("false"))
    status, _, said = run("brief bay --output", file := tmp_path / "a.docx", "--data-dir", own_folder)
    reason = "could not draw it" if broken else "Install Chrome"
    text = "\n".join(word_lines(file.read_bytes()))
    assert status == 0 and reason in said and reason in text and "\n2021 | 650.0 |" in text


@pytest.mark.parametrize(
    ("options", "name", "said"),
    [
        ("", "a.pdf", "“.pdf”. Choose from: .html, .htm, .docx, .pptx, .xlsx."),
        ("--handout", "a.docx", "must end in .html"),
        ("--address https://example.org", "a.html", "add --handout"),
        ("--handout --address javascript:alert(1)", "a.html", "is not an address"),
        ("--set outlook.years=0", "a.xlsx", "years"),
        ("--set biomass=-1", "a.pptx", "biomass"),
    ],
)
def test_bad_input_leaves_the_earlier_file(run, tmp_path, options, name, said):
    (file := tmp_path / name).write_text("earlier", encoding="utf-8")
    status, _, error = run(f"brief {CRAB} {options} --output", file)
    assert (status, said in error, file.read_text(encoding="utf-8")) == (2, True, "earlier")


def test_a_full_disk_leaves_the_earlier_file(run, tmp_path, own_folder, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    (file := tmp_path / "a.XLSX").write_text("earlier", encoding="utf-8")
    monkeypatch.setattr("os.fsync", full)
    assert "Nothing was saved" in run("brief bay --output", file, "--data-dir", own_folder)[2]
    assert [each.read_text(encoding="utf-8") for each in tmp_path.iterdir()] == ["earlier"]


def test_the_outlooks_settings_reach_the_workbook(run, tmp_path, own_folder):
    settings = "bay --set outlook.r=0.5 --set outlook.k=2000 --set outlook.years=2"
    outlook = json.loads(run(f"outlook {settings} --json --data-dir", own_folder)[1])
    file = tmp_path / "a.xlsx"
    assert not run(f"brief {settings} --output", file, "--data-dir", own_folder)[0]
    found = [row[-2:] for row in rows(workbook(file.read_bytes())["Risks"]) if row[:1] == ["the rule"]]
    years = outlook["plans"]["rule"]["years"]
    assert found == [pytest.approx([year["limit_risk"], year["upper_risk"]]) for year in years]


def test_a_private_stock_gets_no_code(run, tmp_path, own_folder, catalogue):
    line = "brief bay --handout --address https://example.org --output"
    assert "private" in run(line, tmp_path / "a.html", "--data-dir", own_folder)[2]
    served = replace(context_of(catalogue, "bay"), shared_origin="https://example.org")
    assert b"<img" in export("handout", served).content.partition(b"<body>")[2]
    assert b"<img" not in export("handout", replace(served, private=True)).content.partition(b"<body>")[2]

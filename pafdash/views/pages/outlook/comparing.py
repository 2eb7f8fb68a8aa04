"""Plans side by side, and risk by catch."""

from dataclasses import replace

from pafdash.advice.wording import labelled
from pafdash.messages import CHANCE, TONNES, YEAR, Message, Wording
from pafdash.policy.zones import ZONE_WORDS
from pafdash.rules.inputs import Note
from pafdash.simulation.comparing import standard_plans
from pafdash.simulation.plans import Plan
from pafdash.simulation.summary import last_fishery, risks_of
from pafdash.views.components.badges import provenance_badge
from pafdash.views.components.figure import figure, source_line
from pafdash.views.components.layout import button, card, card_head, folded, small_print
from pafdash.views.components.table import table_rows
from pafdash.views.figures.chart import Chart, DataTable, with_measure
from pafdash.views.figures.outlook import marked, risk_chart, sources_of, year_headings, year_rows
from pafdash.views.markup import Content, Native
from pafdash.views.pages.outlook import answer
from pafdash.views.pages.outlook.live import Board, Shown
from pafdash.views.pages.outlook.money import worth
from pafdash.views.style import BLUE, ZONE_LOOKS
from pafdash.views.writer import Writer


def risk_card(board: Board, lead: Shown) -> Content:
    _ = board.translator
    chart = risk_chart(_, board.outlook)
    catch_t = lead.own.at(0, "catch_t")
    here = {"node": lead.write.graph.add(catch_t), "value": lead.write.evaluate(catch_t)}
    line = {"type": "scatter", "mode": "lines", "line": {"color": BLUE, "dash": "dot"}, "hoverinfo": "skip"}
    chart.figure["data"].append({**line, "x": [here, here], "y": [0, 1]})
    chart = replace(chart, notes=[*chart.notes, Message("The dotted line is your plan’s first catch.")])
    return card([figure(Writer(_), chart), risk_table(board, chart)], "risk")


def risk_table(board: Board, chart: Chart) -> Content:
    """The chart's table, with a short heading for each year."""
    _ = board.translator
    outlook = board.outlook
    write = Writer(_)
    risks = risks_of(outlook)
    count = (len(chart.table.headings) - 1) // len(risks)
    names = {"limit_risk": Message("Falling below the LRP"), "upper_risk": Message("Falling below the USR")}
    groups = [Native("th", _(names[risk]), scope="colgroup", colspan=count) for risk in risks]
    years = [Native("th", outlook.first_year + place, scope="col") for _risk in risks for place in range(count)]
    corner = Native("th", _.text(chart.table.headings[0]), scope="col", rowspan=2)
    rows = [
        Native("tr", [_heading(write, catch), [_shaded(write, chance) for chance in chances]])
        for catch, *chances in chart.table.rows
    ]
    content = [Native("thead", [Native("tr", [corner, groups]), Native("tr", years)]), Native("tbody", rows)]
    label = _("Risk by catch")
    return Native(
        "div", Native("table", content), className="table risk-table", tabindex="0", role="group", aria_label=label
    )


def _heading(write: Writer, catch: Content) -> Content:
    return Native("th", write(catch), scope="row")


def _shaded(write: Writer, chance: Content) -> Content:
    return Native("td", write(chance), style={"--size": f"{write.translator.value(chance):.2f}"})


def plans_card(board: Board) -> Content:
    """The script copies the lead plan's card and rows for each plan that is kept."""
    _ = board.translator
    outlook = board.outlook
    standard = standard_plans(outlook)
    base = next(iter(standard))
    named: list[tuple[Plan, Wording, str]] = [(board.lead, Message("Your plan"), "lead")]
    named += [(plan, name, "standard") for plan, name in standard.items()]
    cards = []
    bodies = []
    for plan, name, role in named:
        shown = board.live(plan, base, board.rebuilds)
        marks = {"data_plan": plan.text, "data_role": role}
        remove = button(_("Remove"), className="link", data_remove=True, hidden=True) if role == "lead" else None
        cards.append(Native("article", [plan_summary(board, shown, name), remove], className="plan", **marks))
        bodies.append(Native("tbody", _rows(shown), **marks))
    zones = (with_measure(ZONE_WORDS[zone], CHANCE) for zone in outlook.model.points.zones)
    headings = [
        Native("th", _.text(words), scope="col") for words in (Message("Plan"), *year_headings(outlook), *zones)
    ]
    title = _.text(marked(outlook, Message("Plans side by side")))
    flat = Native("table", [Native("thead", Native("tr", headings)), bodies])
    data = folded(
        _("Table and downloads"),
        button("CSV", data_export="csv", aria_label=_("Download {title} as {kind}", title=title, kind="CSV")),
        Native("div", flat, className="table", tabindex="0", role="group", aria_label=title),
        id="data-plans",
    )
    content = [
        card_head(title, provenance_badge(_, outlook.provenance)),
        Native("div", cards, className="plans"),
        small_print(_.text(reading_note(board))),
        Native("div", [source_line(Writer(_), sources_of(_, outlook)), data], className="figure-foot"),
    ]
    return card(Native("paf-figure", content, id="figure-plans", data_figure="{}"), id="plans", tabIndex="-1")


def reading_note(board: Board) -> Wording:
    means = Message(
        "Catches are means over the simulated futures. Each zone’s chance is for the stock after that fishery."
    )
    if board.outlook.model.present_t is None:
        return means
    residual = Message(
        "The zones count new recruits. The LRP is judged on what the fishery leaves, before they arrive, so that risk "
        "can be high while the critical zone’s chance is low."
    )
    return Message("{first} {second}", first=means, second=residual)


def plan_summary(board: Board, shown: Shown, name: Wording) -> Content:
    write = shown.write
    says_the_same = write.translator.text(name).lower() == write.translator.text(shown.words)
    total_t = shown.own.total_catch_t
    total = labelled(Message("Total catch to {year}", year=last_fishery(shown.outlook)), TONNES(total_t))
    against = Native("p", write(Message("Compared with {plan}:", plan=shown.base_words)), className="small")
    stock = Native("p", write(answer.stock_change(shown), bold=True))
    return [
        Native("h3", write(name)),
        Native("p", None if says_the_same else write(shown.words), className="small plan-words"),
        _years_table(shown),
        Native(
            "p",
            [write(total, bold=True), Native("span", write.notes(worth(board.outlook, total_t)), className="worth")],
        ),
        Native("p", write.notes(_rebuilt(shown), bold=True), className="rebuilt") if board.rebuilds else None,
        Native("div", [against, answer.cost_and_gain(shown), stock], **write.when(answer.differs(shown))),
        answer.plan_warnings(shown),
    ]


def _rebuilt(shown: Shown) -> list[Note]:
    year = shown.own.rebuilt_year
    last = shown.outlook.scenario.year + shown.outlook.most_years
    return [
        Note(Message("Stays above the target from {year}.", year=YEAR(year)), year <= last),
        Note(Message("Not rebuilt by {year}.", year=last), year > last),
    ]


def _years_table(shown: Shown) -> Content:
    write = shown.write
    _ = write.translator
    outlook = shown.outlook
    zones = outlook.model.points.zones
    headings = [
        Native("th", _.text(words), scope="col") for words in (Message("Year"), with_measure(Message("Catch"), TONNES))
    ]
    headings.append(Native("th", _(risks_of(outlook)["limit_risk"]), scope="col"))
    for zone in zones:
        shape = Native("span", ZONE_LOOKS[zone].shape, aria_hidden="true")
        headings.append(Native("th", [shape, Native("small", _(ZONE_WORDS[zone]))], scope="col", data_look=zone))
    rows = []
    for position in range(outlook.years):
        chances = shown.own.probability(position)
        cells = [
            Native("th", outlook.first_year + position, scope="row"),
            Native("td", write(TONNES.bare()(shown.own.at(position, "catch_t")))),
            Native("td", write(CHANCE(shown.own.at(position, "limit_risk")))),
            [
                Native("td", write(CHANCE(chances[zone])), data_look=zone, **write.sized(chances[zone]))
                for zone in zones
            ],
        ]
        rows.append(Native("tr", cells))
    return Native("table", [Native("thead", Native("tr", headings)), Native("tbody", rows)], className="plan-years")


def _rows(shown: Shown) -> Content:
    rows = [
        [shown.words, *row, *map(CHANCE, shown.own.probability(position).values())]
        for position, row in enumerate(year_rows(shown.own))
    ]
    return table_rows(shown.write, DataTable([""] * len(rows[0]), rows))

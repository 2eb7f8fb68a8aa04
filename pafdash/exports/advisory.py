"""The briefing's sections, rearranged under the headings of DFO's Fisheries Science Advisory Report."""

from dataclasses import dataclass
from itertools import takewhile

from pafdash.exports.blocks import Block, Grid, Heading, Paragraph, Plot, blocks_of
from pafdash.exports.briefing import sections
from pafdash.messages import Message, Text, Wording, year_spans
from pafdash.provenance import PROVENANCE_WORDS
from pafdash.views.components.table import table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.pages import sandbox
from pafdash.views.pages.sandbox.answer import curve_card

_STOCK_ADVICE = Text("Stock Advice", "Avis sur le stock")
_ECOSYSTEM = Text(
    "Ecosystem and Climate Change Considerations", "Considérations liées à l’écosystème et aux changements climatiques"
)
# The sections that have a place of their own. Any other goes under the assessment's Stock Advice.
_PLACED = ("Status", "Trends", "Lights", "Stock advice", "Sources of uncertainty", "Sources and versions")
_OF_THE_MEETING = ("Pinned scenarios", "Decision")


@dataclass(frozen=True)
class Chapter:
    """A heading and what goes under it. The report's own are `Text`, since their wording is DFO's in both languages."""

    level: int
    title: Wording
    blocks: list[Block] | None = None  # None where only subheadings follow, and empty where the author must write


def chapters_of(context: StockContext) -> list[Chapter]:
    _ = context.translator
    briefed = {title: blocks_of(content) for title, content in sections(context).items()}
    found = {title.id: blocks for title, blocks in briefed.items()}
    status = found["Status"]
    lead: list[Block] = list(takewhile(lambda block: isinstance(block, Paragraph), status))
    zones_key = Heading(_("What the zones mean"), 1)
    standing = list(takewhile(lambda block: block != zones_key, status[len(lead) :]))
    references = status[len(lead) + len(standing) + 1 :]
    advice: list[Block] = [block for block in found["Stock advice"] if not isinstance(block, Grid)]
    steps = [block for block in found["Stock advice"] if isinstance(block, Grid)]
    catches = [block for block in found["Trends"] if isinstance(block, Plot) and block.id.startswith("catch")]
    history = [block for plot in catches for block in plot.as_table()]
    further = [
        _titled(3, title, blocks)
        for title, blocks in briefed.items()
        if blocks and title.id not in (*_PLACED, *_OF_THE_MEETING)
    ]
    meeting = [_titled(2, title, blocks) for title, blocks in briefed.items() if blocks and title.id in _OF_THE_MEETING]
    other_questions = Chapter(1, Text("OTHER MANAGEMENT QUESTIONS", "AUTRES QUESTIONS DE GESTION"))
    return [
        Chapter(1, Text("SCIENCE ADVICE", "AVIS SCIENTIFIQUE")),
        Chapter(2, Text("Status", "État du stock"), lead),
        Chapter(2, Text("Trends", "Tendances du stock"), []),
        Chapter(2, _ECOSYSTEM, []),
        Chapter(2, _STOCK_ADVICE, advice),
        Chapter(1, Text("BASIS FOR ASSESSMENT", "FONDEMENT DE L’ÉVALUATION")),
        Chapter(2, Text("Assessment Details", "Détails de l’évaluation")),
        Chapter(3, Text("Year Assessment Approach was Approved", "Année d’approbation de l’approche d’évaluation"), []),
        Chapter(3, Text("Assessment Type", "Type d’évaluation"), []),
        Chapter(2, Text("Stock Structure Assumption", "Hypothèse relative à la structure du stock"), []),
        Chapter(2, Text("Reference Points", "Points de référence"), references),
        Chapter(2, Text("Data", "Données"), _series_used(context)),
        Chapter(1, Text("ASSESSMENT", "ÉVALUATION")),
        Chapter(2, Text("Stock Status and Trends", "État du stock et tendances"), found["Trends"] or None),
        Chapter(3, Text("Current Status", "État actuel"), [*standing, *found["Lights"]]),
        Chapter(2, Text("History of Landings and TAC", "Historique des débarquements et du TAC"), history),
        Chapter(2, _ECOSYSTEM, []),
        Chapter(2, _STOCK_ADVICE, None if further else advice),
        *further,
        Chapter(2, Text("Harvest Decision Rule", "Règle de décision sur les prises"), [*_curve(context), *steps]),
        *([other_questions, *meeting] if meeting else []),
        Chapter(1, Text("SOURCES OF UNCERTAINTY", "SOURCES D’INCERTITUDE"), found["Sources of uncertainty"]),
        Chapter(1, Text("LIST OF MEETING PARTICIPANTS", "LISTE DES PARTICIPANTS DE LA RÉUNION"), []),
        Chapter(1, Text("SOURCES OF INFORMATION", "SOURCES DE RENSEIGNEMENTS"), found["Sources and versions"]),
    ]


def _titled(level: int, title: Message, blocks: list[Block]) -> Chapter:
    """A section that opens with a heading of its own needs no other."""
    first, *rest = blocks
    if isinstance(first, Heading) and first.level == 1 and rest:
        return Chapter(level, first.text, rest)
    return Chapter(level, title, blocks)


def _curve(context: StockContext) -> list[Block]:
    return blocks_of(curve_card(context, sandbox.live_writer(context)))


def _series_used(context: StockContext) -> list[Block]:
    """Those that the rule reads, each with its years and where it comes from."""
    _ = context.translator
    # A fit's coefficients are series too, which nobody sets and which have no name but their id.
    read = [(entry.series, entry.section) for entry in context.rule.inputs if entry.series]
    used = {series.id for series, section in read if section or series.name.en != series.id}
    rows: list[tuple[Wording, ...]] = [
        (
            series.name,
            year_spans(series.values),
            PROVENANCE_WORDS[series.provenance],
            tuple(dict.fromkeys(origin.source.short for origin in series.origins)),
        )
        for series in context.unit.series.values()
        if series.id in used and series.values
    ]
    headings = [Message("Series"), Message("Years"), Message("Provenance"), Message("Source")]
    return blocks_of(table(context.write, DataTable(headings, rows), _("Series that the rule reads"))) if rows else []

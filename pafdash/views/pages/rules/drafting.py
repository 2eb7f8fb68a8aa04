"""Writing a rule on the Rules page: the form, its preview, its link, and saving or undoing it."""

from urllib.parse import urljoin

from dash import html

from pafdash.advice.catalogue import simulation_of
from pafdash.advice.query import PageSetting
from pafdash.advice.scenario import Scenario
from pafdash.editing.proposal import state_of
from pafdash.editing.rule_review import OPENED, RULE_DRAFT, RuleDraft, RuleReview
from pafdash.locale import Translator
from pafdash.messages import InputError, Message
from pafdash.packs.changes import CONFLICT
from pafdash.packs.rule_file import RuleFile
from pafdash.rules.custom import CUSTOM, LONGEST_IN_LINK, RULE_FILE, pack_rule
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.rules.rule import Rule
from pafdash.views.components import forms
from pafdash.views.components.layout import button, caution, folded, link_button, side_by_side, small_print, text_card
from pafdash.views.components.sharing import local_only, privacy
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native
from pafdash.views.pages.data import CONFLICTED
from pafdash.views.pages.data.effects import listing
from pafdash.views.pages.rules import working
from pafdash.views.pages.rules.form import RuleFields, choices_for, refusal
from pafdash.views.urls import Urls

# Each holds the version of the stock that the request made, so that an old page in the history claims nothing.
SAVED = f"{EDIT_PREFIX}saved"
UNDONE = f"{EDIT_PREFIX}undone"
FORM_ID = "rule-form"
_SOURCES = (RULE_DRAFT, OPENED, RULE_FILE)


def is_named(context: StockContext) -> bool:
    """Whether the address names a rule that is being written."""
    return any(name in context.query.given for name in _SOURCES)


def form_fold(context: StockContext) -> Content:
    """The empty form."""
    _ = context.translator
    title = _("Write a rule that gives a TAC or a rate") if context.rule.status_only else _("Write a rule")
    return folded(html.H2(title), _form(context, RuleReview(RuleDraft())), className="card fold", id="write-rule")


def workspace(context: StockContext, review: RuleReview) -> Content:
    """The page while a rule is being written: what it gives, beside the form."""
    _ = context.translator
    back = link_button(_("Back to the stock’s rules"), context.link("rules"))
    title = _("Check this rule before saving it") if context.is_owner else _("Try this rule")
    form = text_card([html.H2(_("The rule")), _form(context, review)])
    return [
        html.Div([html.H1(title), back], className="page-head"),
        _conflict(context),
        refusal(context, review.error) if review.error else None,
        html.Div(
            [_preview(context, review, review.scenario) if review.scenario else None, form], className="halves drafting"
        ),
    ]


def trial_head(context: StockContext) -> Content:
    """In place of the `workspace`, over the simulation of a rule that is in the link."""
    _ = context.translator
    back = link_button(_("Back to the rule"), context.here({PageSetting.PANEL: None}))
    return html.Div([html.H1(_("A test of “{name}”", name=context.rule.name)), back], className="page-head")


def report(context: StockContext) -> Content:
    """What the last request did, and the way to undo a rule that was the last thing saved."""
    if not context.is_owner:
        return None
    _ = context.translator
    stock = context.saved_stock
    given = context.query.given
    outcomes = {given.get(SAVED): _("Saved."), given.get(UNDONE): _("Undone.")}
    done = outcomes.get(str(stock.version))
    said = html.Div(html.Strong(done), className="notice saved", role="status", id="done") if done else None
    if not context.rule_saved_last:
        return [_conflict(context), said]
    words = _(
        "The rule “{name}” was saved at {time} UTC.",
        name=context.saved_changes.rules[-1].name,
        time=context.saved_changes.saved[:16].replace("T", " "),
    )
    content = [html.P(words), forms.submit(_("Undo the last save"), primary=False)]
    hidden = {"state": state_of(stock)}
    undo = forms.posting(context, context.link("rules/undo"), content, hidden, className="card page-head", id="saved")
    return [_conflict(context), said, undo]


def preview_card(_: Translator, shown: Content, actions: Content) -> Content:
    """Once the form differs from what is `shown`, `assets/rule_form.js` puts a notice in place of the `actions`."""
    words = html.P(_("You have changed the form since this preview."))
    again = button(_("Preview again"), className="primary", data_sends=True)
    drop = button(_("Drop my changes"), data_resets=True)
    outdated = html.Div([words, again, drop], className="notice row answers", id="outdated", role="status")
    content = [
        html.Div(shown, className="prose previewed"),
        html.Div([html.Div(actions, className="prose"), outdated], className="preview-actions"),
    ]
    return text_card(content, id="preview")


def _conflict(context: StockContext) -> Content:
    return forms.refusal(context, InputError(CONFLICT)) if context.setting(CONFLICTED, "") else None


def _form(context: StockContext, review: RuleReview) -> Content:
    fields = RuleFields(
        context.translator, choices_for(context.saved_stock, context.saved_unit), review.draft, review.error
    )
    content = [html.Div(fields.shape_menu(), className="rule-grid wide-menu"), fields.body(), fields.buttons()]
    given = context.query.given
    start = next((given[name][-40:] for name in _SOURCES if name in given), "")
    return forms.posting(
        context, context.link("rules/draft"), content, className="prose rule-form", id=FORM_ID, data_keeps=start
    )


def _preview(context: StockContext, review: RuleReview, scenario: Scenario) -> Content:
    _ = context.translator
    file = scenario.rule.file
    assert file
    shown = [
        html.H2(_.text(file.name)),
        working.answer_line(_, scenario),
        [caution(_.text(doubt)) for doubt in review.cautions],
        working.picture(_, "draft", [scenario]),
        working.steps_table(_, scenario),
        working.published_table(_, scenario),
    ]
    actions = [_saving(context, review), _sharing(context, scenario.rule, file)]
    return preview_card(_, shown, actions)


def _saving(context: StockContext, review: RuleReview) -> Content:
    _ = context.translator
    named = context.query.given
    if not context.is_owner:
        return forms.sign_in(_, context.link("rules"), named)
    if review.pending is None:
        return None
    notes = [html.Li(_.text(note)) for note in review.saving]
    if review.pending.changes.empty:
        return html.Ul(notes, className="assumed")
    notes.insert(0, html.Li(_("It becomes this stock’s rule in force, on every page. You can undo that.")))
    content = [
        html.H3(_("If you save it")),
        html.Ul(notes, className="assumed"),
        folded(_("See all that it changes"), listing(context, review.pending.effects, Message("After saving"))),
        side_by_side(forms.submit(_("Save the rule"))),
    ]
    hidden = {"state": state_of(review.pending.stock)}
    return forms.posting(context, context.link("rules/save", named), content, hidden, className="prose", id="save-rule")


def _sharing(context: StockContext, rule: Rule, file: RuleFile) -> Content:
    _ = context.translator
    download = working.download_button(_, file)
    packed = pack_rule(file.text())
    if len(packed) > LONGEST_IN_LINK:
        words = _(
            "This rule is too long for a link, so it opens in the sandbox only once it is saved. To share it, send its "
            "file."
        )
        return [caution(words, id="too-long"), side_by_side(download)]
    linked = {"unit": context.unit.id, "rule": CUSTOM, RULE_FILE: packed}
    stock = context.saved_stock
    path = Urls(context.urls.prefix).stock(stock.id, "rules", {**linked, "digest": stock.digest})
    link = urljoin(context.shared_origin or context.origin, path)
    report = [
        Native("p", _("Link copied."), data_copied="yes"),
        Native("p", _("Copy this link."), data_copied="no"),
        privacy(context),
        Native("input", type="text", readonly=True, value=link, aria_label=_("Link to this rule")),
        None if context.shared_origin else small_print(_(local_only(context))),
    ]
    sandbox = link_button(_("Open in the sandbox"), context.urls.stock(stock.id, "sandbox", linked))
    testing = context.urls.stock(stock.id, "rules", {**linked, PageSetting.PANEL: "test"})
    test = link_button(_("Test it"), testing) if rule.quota and simulation_of(stock, context.saved_unit) else None
    return [
        side_by_side([sandbox, test, button(_("Copy link"), id="copy-rule-link"), download]),
        Native("div", report, id="rule-link", className="prose", role="status", hidden=True),
    ]

"""The minutes as one page with no script, to read, print or keep."""

from dash import html

from pafdash.locale import LANGUAGES
from pafdash.meeting.record import Record
from pafdash.messages import Message
from pafdash.views.components.layout import link_button, small_print
from pafdash.views.components.notices import failure
from pafdash.views.context import PageContext
from pafdash.views.document import html_page
from pafdash.views.markup import Content, Native, to_html
from pafdash.views.pages.meeting.minutes import FILE_PATH, PAGE_PATH, minutes, title_of

_DOWNLOADS = {"en": Message("Download in English"), "fr": Message("Download in French")}
_OWN_NAMES = {"en": "English", "fr": "Français"}


def minutes_page(context: PageContext, record: Record | Message, served: bool = False) -> str:
    """`record` may be the reason why it cannot be read. A page that is `served` has links, which a file does not."""
    _ = context.translator
    if isinstance(record, Message):
        title = _("Minutes")
        content = [html.H1(title), failure(_, record)]
    else:
        title = _(title_of(record))
        content = minutes(context, record)
    links = _links(context, record) if served else None
    return html_page(_, context.assets, title, to_html(html.Main([links, content], className="briefing minutes")))


def _links(context: PageContext, record: Record | Message) -> Content:
    _ = context.translator
    urls = context.urls
    stocks = context.catalogue.stocks
    places = [about for about in record.places if about[0] in stocks] if isinstance(record, Record) else []
    stock_id, unit_id = places[-1] if places else (next(iter(stocks), ""), None)
    other = next(language for language in LANGUAGES if language != _.language)
    links = [
        link_button(_("Meeting"), urls.stock(stock_id, "meeting", {"unit": unit_id}) if stock_id else urls.to("")),
        [link_button(_(words), urls.to(FILE_PATH, {"lang": code}), download="") for code, words in _DOWNLOADS.items()],
        link_button(_OWN_NAMES[other], urls.to(PAGE_PATH, {"lang": other}), lang=other),
    ]
    printing = small_print(_("To print these minutes, or save them as a PDF, use your browser’s Print command."))
    return Native("nav", [links, printing], className="row")

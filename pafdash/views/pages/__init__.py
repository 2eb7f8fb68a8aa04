"""The pages. Each is written against what a rule offers, never against one stock."""

from pafdash.messages import Message
from pafdash.views.pages import (
    climate,
    data,
    guide,
    indicators,
    meeting,
    new_stock,
    outlook,
    overview,
    present,
    rules,
    sandbox,
    status,
    workbench,
)

_ALL = (status, sandbox, outlook, indicators, climate, rules, workbench, data, meeting, present)
PAGES = {each.PAGE.slug: each.PAGE for each in _ALL}
PLAIN_PAGES = {  # about no one stock, by path
    "": (Message("Overview"), overview.frame),
    new_stock.PATH: (new_stock.TITLE, new_stock.frame),
    guide.PATH: (guide.TITLE, guide.frame),
}

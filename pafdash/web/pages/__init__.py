"""The pages. Each is written against what a rule offers, never against one stock."""

from pafdash.web.pages import climate, data, indicators, rules, sandbox, status, workbench

PAGES = {each.PAGE.slug: each.PAGE for each in (status, indicators, sandbox, climate, rules, workbench, data)}

"""The pages. Each is written against what a rule offers, never against one stock."""

from pafdash.web.pages import indicators, rules, sandbox, status, workbench

PAGES = {page.slug: page for page in (status.PAGE, indicators.PAGE, sandbox.PAGE, rules.PAGE, workbench.PAGE)}

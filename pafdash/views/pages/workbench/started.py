"""A line for each fit that the reader started on another page. `assets/workbench.js` keeps it up to date."""

from pafdash.assessment.offered import ESTIMATORS
from pafdash.views.components.layout import button
from pafdash.views.context import WORKBENCH, StartedFit, StockContext, WorkbenchState
from pafdash.views.markup import Content, Native


def started_fits(context: StockContext, state: WorkbenchState) -> Content:
    _ = context.translator
    if not state.started:
        return None
    lines = [_line(context, fit, f"started-{place}") for place, fit in enumerate(state.started)]
    return Native("section", lines, id="started", className="card", aria_label=_("Your other fits"))


def _line(context: StockContext, fit: StartedFit, name_id: str) -> Content:
    _ = context.translator
    status = fit.status
    name = _.text((ESTIMATORS[fit.estimator].title, fit.stock.manifest.short_name))
    parts = [
        Native("a", name, href=context.urls.stock(fit.stock.id, WORKBENCH, fit.query), id=name_id),
        Native("p", _.text(status.words or ""), role="status", className="problem" if status.problem else "small"),
        Native("progress", max=1, value=status.progress, hidden=not status.busy, aria_labelledby=name_id),
        button(_("Cancel") if status.busy else _("Close"), aria_describedby=name_id),
    ]
    return Native("div", parts, data_state=status.state, data_key=fit.key)

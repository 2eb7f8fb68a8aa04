"""The same request by the other method, so that the paper's result and the adjusted one can be set side by side."""

from dataclasses import replace

from pafdash.assessment.request import FitRequest
from pafdash.estimators.fit import Fit
from pafdash.estimators.methods import ADJUSTED, AS_PUBLISHED, METHOD, is_adjusted, shows_pattern


def other_method(request: FitRequest) -> FitRequest | None:
    """None for an estimator with no adjusted method. A chain's stages lose any choice of their own."""
    estimator = request.estimator
    if METHOD not in estimator.settings:
        return None
    stages = {name: usual for name, usual in estimator.defaults.items() if name.endswith(f".{METHOD.name}")}
    method = AS_PUBLISHED if is_adjusted(request.settings) else ADJUSTED
    return replace(request, settings={**request.settings, **stages, METHOD.name: method})


def worth_comparing(request: FitRequest, fit: Fit) -> bool:
    """An adjusted fit always is. One by the paper's method is, if the data show a pattern that misleads it."""
    return is_adjusted(request.settings) or shows_pattern(fit)

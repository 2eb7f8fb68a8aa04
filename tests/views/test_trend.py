"""An indicator's plot offers its trend."""

import pandas as pd
import pytest

import pafdash
from pafdash.estimators.trend import INDICATOR_TREND
from tests.support import shrimp_indicators
from tests.web.reading import figures_of, text_of

PAGE = "/stock/ess-shrimp/indicators?indicator=survey_cpue"
needs_pygam = pytest.mark.skipif(bool(INDICATOR_TREND.unavailable), reason="pyGAM does not install on this Python.")


def bands_of(client, address):
    return [trace for trace in figures_of(client, address)["indicator"]["data"] if trace.get("fill") == "tonexty"]


@needs_pygam
def test_the_band_is_the_estimators_on_the_recorded_values_whatever_has_been_moved(client):
    assert "Show its trend" in text_of(client, PAGE)
    assert not bands_of(client, PAGE)
    (band,) = bands_of(client, f"{PAGE}&plot.trend=yes&survey_cpue=1")
    recorded = {year: value for year, value in shrimp_indicators()["survey_cpue"].items() if year >= band["x"][0]}
    fit = pafdash.estimate(
        "indicator-trend", data={"series": pd.DataFrame(recorded.items(), columns=["year", "value"])}
    )
    assert band["y"] == pytest.approx([row["estimate_upper"] for row in fit["tables"]["trend"]])


def test_without_pygam_one_line_says_why(client, monkeypatch):
    monkeypatch.setitem(vars(INDICATOR_TREND), "unavailable", "No pyGAM here.")
    text = text_of(client, f"{PAGE}&plot.trend=yes")
    assert "There is no trend to show. No pyGAM here." in text
    assert "Show its trend" not in text

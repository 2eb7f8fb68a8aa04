"""What the outlook's tests share."""

import shutil

from pafdash.packs.changes import Changes, History, SavedValue
from pafdash.packs.outlook import SavedOutlook
from pafdash.simulation.asking import open_outlook
from tests.support import FIXTURES

BAY = "bay"
NO_ERRORS = {"biomass_cv": 0, "observation_error": 0, "process_error": 0, "draws": 3}
GROWTH = {"r": 0.4, "k": 1500}


def bay_folder(tmp_path):
    return shutil.copytree(FIXTURES / "outlook", tmp_path / "packs")


def outlook_of(stock, data_dir=None, **settings):
    return open_outlook(stock, [], [(name, str(value)) for name, value in settings.items()], data_dir).outlook


def save(folder, stock, values=(), **outlook):
    """As the Data page does. Each of `values` is a series, a year, a figure and perhaps its limits."""
    names = ("series", "year", "value", "lower", "upper")
    later = Changes(
        values=tuple(SavedValue(**dict(zip(names, each, strict=False))) for each in values),
        outlooks=(SavedOutlook(**outlook),) if outlook else (),
    )
    history = History(folder, stock)
    history.save(history.read(history.latest()).followed_by(later), history.latest())
    return folder

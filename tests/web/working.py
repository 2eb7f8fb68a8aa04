"""Uses the Workbench without a browser."""

import re
from html import unescape

from tests.support import example_frames
from tests.web.reading import region_of

BENCH = "/stock/ess-shrimp/workbench"
FROM_PAGE = {"X-Pafdash": "1"}


def upload(client, frame, estimator="swept-area", table="tows", bench=BENCH):
    reply = client.post(
        f"{bench}/upload?estimator={estimator}&table={table}&file=my data.csv", data=frame.to_csv(), headers=FROM_PAGE
    )
    return (
        f"estimator={estimator}&data={table}:{reply.json['token']}" if reply.status_code == 200 else reply.json["error"]
    )


def fitted(client, query, bench=BENCH):
    assert client.post(f"{bench}/run?{query}", headers=FROM_PAGE).json["state"] == "done"
    return f"{bench}?{query}"


def uploads(client, frames, estimator, bench=BENCH):
    """The `data` parameter for all of these tables."""
    return ",".join(upload(client, rows, estimator, name, bench).partition("data=")[2] for name, rows in frames.items())


def refit_query(client, address):
    """Of the link from a fit's page to the sandbox."""
    return unescape(re.search(r"/sandbox\?([^'\"]*refit=[^'\"]*)", str(region_of(client, address)))[1])


def tows_fitted(client, stock, **columns):
    """The address of a fit to the example's tows with these columns, open at its advice."""
    frames = example_frames("swept-area")
    frames["tows"] = frames["tows"].assign(**columns)
    bench = f"/stock/{stock}/workbench"
    data = uploads(client, frames, "swept-area", bench)
    return fitted(client, f"estimator=swept-area&data={data}&panel=advice", bench)

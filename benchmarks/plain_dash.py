"""The peer in `benchmarks.sandbox`: the same rule in a Dash app with default settings and a server callback."""

import json
import os

import plotly.graph_objects as go
from dash import Dash, Input, Output, dcc, html

import pafdash

RULE = json.loads(os.environ.get("RULE", "{}"))  # parameters that choose another rule than the stock's own
LEVELS = list(range(0, 30001, 250))
RATES = [pafdash.advise("ess-shrimp", inputs={**RULE, "ssb": level})["removal_rate"] for level in LEVELS]

app = Dash(__name__, include_assets_files=False)
app.layout = html.Div(
    [
        html.H1(id="answer"),
        dcc.Input(id="slider-ssb", type="range", min=0, max=30000, value=20359, style={"width": 400}),
        dcc.Graph(id="curve"),
    ]
)
server = app.server


@app.callback(Output("answer", "children"), Output("curve", "figure"), Input("slider-ssb", "value"))
def advise(ssb: str) -> tuple[str, go.Figure]:
    advice = pafdash.advise("ess-shrimp", inputs={**RULE, "ssb": ssb})
    marker = go.Scatter(x=[float(ssb)], y=[advice["removal_rate"]])
    return f"{advice['tac_t']:,.0f} t", go.Figure([go.Scatter(x=LEVELS, y=RATES), marker])


if __name__ == "__main__":
    from pafdash.web.serving import address_of, listen, run

    listener = listen("127.0.0.1", 0)
    print('{\n"url": "' + address_of(listener) + '"\n}', flush=True)
    run(server, listener)

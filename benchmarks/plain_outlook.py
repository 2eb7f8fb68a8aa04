"""The peer in `benchmarks.outlook`: the same projection in a Dash app with default settings and a server callback."""

import plotly.graph_objects as go
from dash import Dash, Input, Output, dcc, html

from pafdash.simulation.asking import AskedOutlook, open_outlook
from pafdash.simulation.plans import held_catch

ASKED = open_outlook("sgsl-crab", [], [], None)  # built once, so that a callback only runs the one plan

app = Dash(__name__, include_assets_files=False)
app.layout = html.Div(
    [
        html.H1(id="answer"),
        dcc.Input(id="slider-catch", type="range", min=0, max=34000, value=16264, style={"width": 400}),
        dcc.Graph(id="fan"),
    ]
)
server = app.server


@app.callback(Output("answer", "children"), Output("fan", "figure"), Input("slider-catch", "value"))
def project(catch: str) -> tuple[str, go.Figure]:
    assert isinstance(ASKED, AskedOutlook)
    years = list(ASKED.outlook.summaries(held_catch(float(catch), 3), ASKED.outlook.years))
    along = [year.year for year in years]
    lines = [
        go.Scatter(x=along, y=[year.biomass_t_lower for year in years]),
        go.Scatter(x=along, y=[year.biomass_t_upper for year in years], fill="tonexty"),
        go.Scatter(x=along, y=[year.biomass_t for year in years]),
    ]
    return f"With {float(catch):,.0f} t, the risk is {years[0].limit_risk:.0%}.", go.Figure(lines)


if __name__ == "__main__":
    from pafdash.web.serving import address_of, listen, run

    listener = listen("127.0.0.1", 0)
    print('{\n"url": "' + address_of(listener) + '"\n}', flush=True)
    run(server, listener)

"""The subcommands. Each parses, calls one function, and prints."""

import click

from pafdash.cli.briefing import brief
from pafdash.cli.data import export, import_pack, new_stock, read, set_rule
from pafdash.cli.fitting import estimate, estimators
from pafdash.cli.hosting import publish, worker
from pafdash.cli.options import common_options, echo_json, rule_option, set_option, unit_option, year_option
from pafdash.cli.outlook import outlook
from pafdash.cli.site import site

Settings = list[tuple[str, str]]


@click.command()
@click.option("--host", help="The address to listen on [default: 127.0.0.1, or every one with --room].")
@click.option("--port", default="8050", show_default=True, help="The port, or 0 for any free one.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option("--room", is_flag=True, help="Let phones on the local network in, to follow and propose.")
@common_options
def serve(
    host: str | None, port: str, no_browser: bool, room: bool, as_json: bool, lang: str | None, data_dir: str | None
) -> None:
    """Serve the dashboard and open it in a browser."""
    from pafdash.advice.catalogue import load_catalogue
    from pafdash.locale import translator
    from pafdash.meeting.room import NO_NETWORK
    from pafdash.rules.inputs import read_whole
    from pafdash.store.secret import host_secret
    from pafdash.web.access import owner_link
    from pafdash.web.app import create_app
    from pafdash.web.serving import address_of, listen, open_browser, room_addresses, run

    _ = translator(lang or "en")
    for problem in load_catalogue(data_dir).broken.values():
        click.echo(_(problem), err=True)
    listener = listen(host or ("0.0.0.0" if room else "127.0.0.1"), read_whole("--port", port, 0, 65535))
    addresses = room_addresses(listener) if room else []
    server = create_app(data_dir, next(iter(addresses), "") if room else None).server
    url = address_of(listener) + (f"?lang={lang}" if lang else "")
    if as_json:
        echo_json({"url": url, "owner_url": owner_link(url), "room_urls": [f"{each}room" for each in addresses]})
    else:
        click.echo(_("pafdash is at {url} (press Ctrl+C to stop)", url=url))
        if not host_secret():  # a host's own stays out of its logs
            click.echo(_("To change data, open {url} and keep that link to yourself.", url=owner_link(url)))
    if room and not as_json:
        joins = tuple(f"{each}room" for each in addresses)
        click.echo(_("Phones on the same network can join at {url}", url=joins) if joins else _(NO_NETWORK))
    if not no_browser:
        open_browser(owner_link(url))
    run(server, listener)


@click.command()
@common_options
def stocks(as_json: bool, lang: str | None, data_dir: str | None) -> None:
    """List the stocks with their units, years, rules and inputs."""
    from pafdash.advice.catalogue import load_catalogue
    from pafdash.advice.reports import stocks_report
    from pafdash.cli.text import stocks_text
    from pafdash.locale import translator

    _ = translator(lang or "en")
    report = stocks_report(load_catalogue(data_dir), _)
    for problem in report["errors"].values():
        click.echo(problem, err=True)
    echo_json(report) if as_json else click.echo(stocks_text(report, _))


@click.command()
@click.argument("stock")
@unit_option
@year_option
@rule_option
@set_option
@common_options
def advise(
    stock: str, settings: Settings, as_json: bool, lang: str | None, data_dir: str | None, **chosen: str
) -> None:
    """Give a stock's status and advice, with the arithmetic."""
    from pafdash.advice.catalogue import advice_years
    from pafdash.advice.reports import advice_report
    from pafdash.advice.scenario import open_scenario
    from pafdash.cli.text import advice_text
    from pafdash.locale import translator

    _ = translator(lang or "en")
    scenario = open_scenario(stock, settings, data_dir, advice_years, **chosen)
    echo_json(advice_report(scenario, _)) if as_json else click.echo(advice_text(scenario, _))


@click.command()
@click.argument("stock")
@unit_option
@year_option
@set_option
@common_options
def lights(
    stock: str, settings: Settings, as_json: bool, lang: str | None, data_dir: str | None, **chosen: str
) -> None:
    """Give a stock's traffic lights for one year."""
    from pafdash.advice.lights import light_years
    from pafdash.advice.reports import lights_report
    from pafdash.advice.scenario import open_scenario
    from pafdash.cli.text import lights_text
    from pafdash.locale import translator

    _ = translator(lang or "en")
    scenario = open_scenario(stock, settings, data_dir, light_years, **chosen)
    echo_json(lights_report(scenario, _)) if as_json else click.echo(lights_text(scenario, _))


@click.command()
@click.argument("stock")
@unit_option
@click.option("--rule", "rules", metavar="R", multiple=True, help="A rule to test. Repeatable [default: all].")
@set_option
@click.option("--seed", metavar="N", help="The seed of the draws.")
@common_options
def compliance(
    stock: str,
    rules: tuple[str, ...],
    settings: Settings,
    as_json: bool,
    lang: str | None,
    data_dir: str | None,
    **chosen: str,
) -> None:
    """Test harvest rules by simulation, on shared draws."""
    from pafdash.cli.text import compliance_text
    from pafdash.locale import translator
    from pafdash.simulation.compliance import open_trial, run_trial
    from pafdash.simulation.reports import compliance_report

    _ = translator(lang or "en")
    verdicts = run_trial(open_trial(stock, rules, settings, data_dir, **chosen))
    echo_json(compliance_report(verdicts, _)) if as_json else click.echo(compliance_text(verdicts, _))


COMMANDS = [serve, stocks, advise, lights, outlook, compliance, estimators, estimate, brief, site]
COMMANDS += [read, new_stock, set_rule, export, import_pack, publish, worker]

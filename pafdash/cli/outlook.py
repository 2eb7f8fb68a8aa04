"""The command `outlook`."""

import click

from pafdash.cli.options import common_options, echo_json, rule_option, set_option, unit_option, year_option


@click.command()
@click.argument("stock")
@unit_option
@year_option
@rule_option
@click.option(
    "--plan",
    "plans",
    metavar="PLAN",
    multiple=True,
    help="Each fishery's catch, such as 16000_20%_rule. Repeatable [default: the rule, last year's TAC and 0].",
)
@set_option
@click.option("--seed", metavar="N", help="The seed of the draws.")
@common_options
def outlook(
    stock: str,
    plans: tuple[str, ...],
    settings: list[tuple[str, str]],
    as_json: bool,
    lang: str | None,
    data_dir: str | None,
    seed: str | None,
    **chosen: str,
) -> None:
    """Project a stock under each plan, with the chances of falling below its reference points."""
    from pafdash.cli.outlook_text import outlook_text
    from pafdash.locale import translator
    from pafdash.simulation.asking import open_outlook
    from pafdash.simulation.outlook_reports import outlook_report

    _ = translator(lang or "en")
    asked = open_outlook(stock, plans, settings, data_dir, seed, **chosen)
    echo_json(outlook_report(asked, _)) if as_json else click.echo(outlook_text(asked, _))

"""Options that several commands share, and how a result is printed."""

import json
from collections.abc import Callable
from typing import Any, TypeVar

import click

from pafdash.messages import InputError, Message, excerpt

_Command = TypeVar("_Command", bound=Callable[..., Any])


def split_pairs(_context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> list[tuple[str, str]]:
    """A click callback that turns each NAME=VALUE into a pair."""
    for setting in given:
        if "=" not in setting:
            raise InputError(
                Message(
                    "{option} takes {form}, not “{text}”.",
                    option=option.opts[0],
                    form=option.metavar or "",
                    text=excerpt(setting),
                )
            )
    return [(name, value) for name, _, value in (setting.partition("=") for setting in given)]


unit_option = click.option("--unit", metavar="U", help="The assessment unit, for a stock that has several.")
year_option = click.option("--year", metavar="Y", help="The year of the survey. The advice is for the next fishery.")
rule_option = click.option("--rule", metavar="R", help="The harvest rule.")
set_option = click.option(
    "--set",
    "settings",
    metavar="NAME=VALUE",
    multiple=True,
    callback=split_pairs,
    help="Change one input. Repeatable.",
)


def common_options(command: _Command) -> _Command:
    """Give a command --json, --lang and --data-dir."""
    for option in (
        click.option("--data-dir", metavar="DIR", help="A folder of your own stock packs [env: PAFDASH_DATA_DIR]."),
        click.option("--lang", metavar="en|fr", type=str.lower, help="The language of the output [default: en]."),
        click.option("--json", "as_json", is_flag=True, help="Print JSON."),
    ):
        command = option(command)
    return command


def echo_json(report: object) -> None:
    """Print strict JSON, in which NaN is an error."""
    click.echo(json.dumps(report, indent=2, allow_nan=False))

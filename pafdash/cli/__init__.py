"""The `pafdash` command. Each subcommand imports what it needs only when it runs."""

import gc
import io
import sys
from collections.abc import Sequence

import click

from pafdash.cli.commands import COMMANDS
from pafdash.cli.errors import usage_message
from pafdash.messages import InputError, Message
from pafdash.version import __version__

BAD_INPUT = 2
# A rule is many small objects. At the usual 700, looking for garbage among them takes a third of the time.
OBJECTS_BETWEEN_COLLECTIONS = 20_000


@click.group(commands=COMMANDS, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pafdash")
def pafdash() -> None:
    """Precautionary Approach status and advice for Canadian fisheries. Not DFO's, and not official advice."""


def main(arguments: Sequence[str] | None = None) -> int:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console that lacks a character must not end the command
    try:
        return int(pafdash.main(arguments or ["--help"], "pafdash", standalone_mode=False) or 0)
    except InputError as error:
        if isinstance(error.__cause__, OSError):
            # A library's half-written temporary file fails once more as it is closed, which would print a traceback.
            sys.unraisablehook = lambda _fault: None
        return _refuse(error.message, arguments)
    except click.UsageError as error:
        return _refuse(usage_message(error), arguments)
    except click.Abort:
        return 130


def _refuse(message: Message, arguments: list[str]) -> int:
    from pafdash.locale import translator

    # Parsing may have failed before it reached --lang, so look for that directly.
    french = " --lang fr " in f" {' '.join(arguments)} ".lower().replace("=", " ")
    click.echo(translator("fr" if french else "en")(message), err=True)
    return BAD_INPUT

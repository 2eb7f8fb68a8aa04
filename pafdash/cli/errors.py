"""Turns click's usage errors into one message that names the valid choices."""

import click

from pafdash.messages import Message, excerpt


def usage_message(error: click.UsageError) -> Message:
    """What was wrong with the command line, with the valid choices where there are few."""
    command = error.ctx.command if error.ctx else None
    if isinstance(error, click.NoSuchOption) and command:
        options = tuple(name for parameter in command.params for name in parameter.opts if name.startswith("-"))
        return Message(
            "Unknown option “{name}”. Choose from: {choices}.", name=excerpt(error.option_name), choices=options
        )
    if isinstance(error, click.MissingParameter) and error.param:
        return Message("{name} is missing. See --help.", name=error.param.human_readable_name)
    if isinstance(command, click.Group):
        return Message("{problem} Choose from: {choices}.", problem=_own_words(error), choices=tuple(command.commands))
    return Message("{problem} See --help.", problem=_own_words(error))


def _own_words(error: click.UsageError) -> str:
    return excerpt(error.format_message(), 200)

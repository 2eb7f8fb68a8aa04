"""A host's settings, which come from environment variables."""

import os

from pafdash.messages import InputError, Message, excerpt


def text_setting(name: str) -> str:
    return os.environ.get(name, "").strip()


def whole_setting(name: str, default: int, least: int, most: int) -> int:
    text = text_setting(name) or str(default)
    if not (text.isascii() and text.isdigit() and len(text) < 10 and least <= int(text) <= most):
        problem = Message(
            "“{text}” is not a whole number from {minimum} to {maximum}.",
            text=excerpt(text),
            minimum=least,
            maximum=most,
        )
        raise InputError(Message("{name}: {problem}", name=name, problem=problem))
    return int(text)

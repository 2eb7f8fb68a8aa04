"""Brings `pafdash/locale/fr.po` in line with the source: adds new text untranslated, and drops text no longer used."""

import ast
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

PACKAGE = Path(__file__).resolve().parent.parent / "pafdash"
CATALOGUE = PACKAGE / "locale" / "fr.po"
HEADER = "# French text for pafdash, model-translated. Fisheries terms follow DFO's French reports."


def source_messages() -> list[str]:
    """In alphabetical order, so that moving code leaves the catalogue as it is."""
    return sorted({text for file in PACKAGE.rglob("*.py") for text in messages_in(file.read_text(encoding="utf-8"))})


def messages_in(source: str) -> list[str]:
    """Babel's own extractor misses some calls that are nested in others."""
    return [
        first.value
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and node.args and ast.unparse(node.func).split(".")[-1] in ("Message", "_")
        if isinstance(first := node.args[0], ast.Constant) and isinstance(first.value, str)
    ]


def translations() -> dict[str, str]:
    with CATALOGUE.open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id}


def write_catalogue(known: dict[str, str]) -> list[str]:
    """Return the text that still needs its French."""
    catalogue = Catalog("fr_CA")
    messages = source_messages()
    for message in messages:
        catalogue.add(message, known.get(message, "")).flags.clear()
    with CATALOGUE.open("wb") as file:
        file.write(f'{HEADER}\nmsgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'.encode())
        write_po(file, catalogue, width=0, omit_header=True)
    return [message for message in messages if not known.get(message)]


if __name__ == "__main__":
    print("\n".join(write_catalogue(translations())))

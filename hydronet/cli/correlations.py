"""List the names that a tube's correlation and its other models take, with their sources, ranges and stated errors.

hydronet correlations rifled_tube
"""

import shutil
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from hydronet.cli.common import print_json
from hydronet.correlations.listing import Section, error_in_words, ranges_in_words, sections
from hydronet.errors import ModelError, quoted, suggestion
from hydronet.fields import keyword


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("type", metavar="TYPE", nargs="?", help="only those for this type of tube")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: Namespace) -> None:
    chosen = sections()
    if arguments.type is not None:
        types = dict.fromkeys(name for section in chosen for name in section.types)
        if keyword(arguments.type) not in types:
            raise ModelError(f"{quoted(arguments.type)} is not a type of tube. {suggestion(arguments.type, types)}")
        chosen = [section for section in chosen if keyword(arguments.type) in section.types]
    if arguments.json:
        print_json({"sections": [section.to_dict() for section in chosen]})
    else:
        print("\n\n".join("\n".join(_lines(section)) for section in chosen))


def _lines(section: Section) -> Iterator[str]:
    """A formula that several laws share is described only the first time."""
    yield f"{section.title}: {section.field} ="
    width, described = min(shutil.get_terminal_size().columns, 120), set()
    for place, (name, pieces) in enumerate(section.choices.items()):
        yield f"  {name}{' (default)' * (place == 0)}"
        for piece in pieces:
            facts = [piece.source, *ranges_in_words(piece), *[f"error {error_in_words(piece)}"] * bool(piece.error)]
            text = f"{piece.name}: {'as above' if piece in described else '; '.join(facts)}"
            yield from textwrap.wrap(text, max(width, 40), initial_indent=" " * 6, subsequent_indent=" " * 8)
            described.add(piece)

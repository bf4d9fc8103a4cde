"""The option that saves a study's model as a new file."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from hydronet.errors import ModelError
from hydronet.files.text import refuse_overwriting


def add_save(parser: ArgumentParser, adjective: str) -> None:
    parser.add_argument("--save", metavar="FILE", help=f"write the {adjective} model to a new .toml or .json file")


def check_save(arguments: Namespace) -> None:
    """Refuse a name that cannot serve before any time is spent on solving."""
    if arguments.save is None:
        return
    refuse_overwriting(arguments.save, arguments.model)
    if Path(arguments.save).suffix.lower() not in (".toml", ".json"):
        raise ModelError(f"--save {arguments.save}: end the name in .toml or .json.")
    if not Path(arguments.save).parent.is_dir():
        raise ModelError(f"--save {arguments.save}: its folder does not exist. Choose another path.")

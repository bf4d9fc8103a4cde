"""Print the JSON Schema of the model file, with which an editor completes and checks keys.

hydronet schema > hydronet.schema.json
"""

import json
from argparse import ArgumentParser, Namespace

from hydronet.files.schema import model_schema


def configure(parser: ArgumentParser) -> None:
    """It takes no arguments."""


def run(arguments: Namespace) -> None:
    print(json.dumps(model_schema(), indent=2))

"""Rank the inputs by how far a small change in each moves an output.

hydronet sensitivity dish.toml --report receiver.outlet_temperature
hydronet sensitivity dish.toml --report receiver.mass_flow --input "*.diameter" --input pump.speed
"""

from argparse import ArgumentParser, Namespace

from hydronet.cli.common import add_all_rows, add_model, model_of, print_json, print_warnings
from hydronet.studies.sensitivity import MOST_ROWS, sensitivity


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("--report", action="append", required=True, metavar="PATH", help="an output; repeats")
    parser.add_argument(
        "--input", action="append", metavar="PATH", help="an input, which may hold a *; repeats (default: all)"
    )
    add_all_rows(parser)


def run(arguments: Namespace) -> None:
    study = sensitivity(model_of(arguments), arguments.report, arguments.input)
    if arguments.json:
        print_json(study.to_dict())
    else:
        print(study.as_text(None if arguments.all else MOST_ROWS))
        print_warnings(study.warnings, arguments.all)

"""Solve a model, and print its flows, pressures, pump duties and zones.

hydronet solve dish.toml --set pump.speed=0.9 --html dish.html
"""

from argparse import ArgumentParser, Namespace

from hydronet.cli.common import add_all_rows, add_cells, add_model, model_of, print_json, print_result
from hydronet.files.text import refuse_overwriting
from hydronet.results import solve


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_all_rows(parser)
    add_cells(parser)
    parser.add_argument("--html", metavar="FILE", help="also write a self-contained report, with figures")


def run(arguments: Namespace) -> None:
    refuse_overwriting(arguments.html, arguments.model)
    result = solve(model_of(arguments), cells=arguments.cells)
    if arguments.html is not None:
        from hydronet.plots import write_report

        write_report(result, arguments.html, every_row=arguments.all)
    if arguments.json:
        print_json(result.to_dict())
    else:
        print_result(result, arguments.all)

"""Give one tube's drop under each correlation that applies, and under each two-phase model if it boils.

The model is solved once. The tube then keeps its flow, its inlet state and its outlet pressure, so the rest of the
network does not respond; to see that, use solve with --set EDGE.correlation=NAME.

hydronet compare dish.toml receiver
hydronet compare boiler.toml wall --tube 12
"""

from argparse import ArgumentParser, Namespace

from hydronet.cli.common import add_model, model_of, print_json, print_warnings
from hydronet.studies.compare import compare


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("edge", metavar="EDGE", help="a tube or a tube bank")
    parser.add_argument("--tube", metavar="N", help="which tube of a bank, from 0 (default: the worst)")


def run(arguments: Namespace) -> None:
    comparison = compare(model_of(arguments), arguments.edge, arguments.tube)
    if arguments.json:
        print_json(comparison.to_dict())
    else:
        print(comparison)
        print_warnings(comparison.notes)

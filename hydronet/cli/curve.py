"""Print an edge's pressure drop against its flow or, for a pump, the system's curve beside the pump's.

hydronet curve dish.toml pump
hydronet curve wall.toml wall --tube 50 --flows "0.2:2 kg/s:10"
"""

from argparse import ArgumentParser, Namespace

from hydronet.cli.common import add_model, model_of, print_json, print_warnings
from hydronet.cli.values import values_of
from hydronet.components import Pump
from hydronet.errors import located
from hydronet.fields import ANY_FLOW
from hydronet.results import solve
from hydronet.studies.curves import DropCurve, SystemCurve, drop_curve, system_curve
from hydronet.units import Quantity


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("edge", metavar="EDGE", help="the edge's name")
    parser.add_argument(
        "--flows", metavar="FLOWS", help='first:last:count, or "a;b;c"; write --flows=-1:1:5 for a leading minus'
    )
    parser.add_argument("--tube", type=int, metavar="N", help="one tube of a bank")


def run(arguments: Namespace) -> None:
    flows = None
    if arguments.flows:
        with located("--flows"):
            flows, kind = values_of("--flows", arguments.flows, ANY_FLOW)
        flows = [Quantity(flow, kind) for flow in flows] if kind else flows
    result = solve(model_of(arguments))
    edge = result.network.edges.get(arguments.edge)
    curve: DropCurve | SystemCurve
    if edge and isinstance(edge.component, Pump):
        curve = system_curve(result, arguments.edge, flows)
    else:
        curve = drop_curve(result, arguments.edge, flows, tube=arguments.tube)
    if arguments.json:
        print_json(curve.to_dict() | {"warnings": [warning._asdict() for warning in result.warnings]})
    else:
        print(curve)
        print_warnings(result.warnings)

"""Give one tube's drop under each correlation that applies, and under each two-phase model if it boils.

The model is solved once. The tube then keeps its flow, its inlet state and its outlet pressure, so the rest of the
network does not respond; to see that, use solve with --set EDGE.correlation=NAME.

hydronet compare dish.toml receiver
hydronet compare boiler.toml wall --tube 12
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hydronet import units
from hydronet.arrays import ATMOSPHERE
from hydronet.cli.common import add_model, model_of, print_json, print_warnings
from hydronet.components import SpiralCoil, Tube, TubeBank
from hydronet.components.tube import TWO_PHASE_FRICTIONS, VOID_FRACTIONS
from hydronet.errors import HydronetError, ModelError, SolveError, located, quoted, suggestion
from hydronet.fields import Measure
from hydronet.network import Network
from hydronet.results import Result, solve
from hydronet.results.table import Table, numbers, without_blanks, words
from hydronet.results.views import EdgeResult
from hydronet.solver.banks import orifice_coefficient


class _Row(NamedTuple):
    """The tube under one choice. Where that has no solution, the drops are None and `notes` says why."""

    field: str
    name: str
    method: str | None
    in_use: bool
    pressure_drop: float | None
    friction_drop: float | None
    out_of_range: bool
    notes: list[str]


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("edge", metavar="EDGE", help="a tube or a tube bank")
    parser.add_argument("--tube", metavar="N", help="which tube of a bank, from 0 (default: the worst)")


def run(arguments: Namespace) -> None:
    network, name = model_of(arguments), arguments.edge
    with located(network.source):
        if name not in network.edges:
            raise ModelError(f"no edge is named {quoted(name)}. {suggestion(name, network.edges, 12)}")
        with located(f"edge {quoted(name)}"):
            number = _tube_number(network.edges[name].component, arguments.tube)
    result = solve(network)
    tube, solved, number = _chosen_tube(result, name, number)
    if not solved.mass_flow or solved.profile is None:
        raise SolveError("nothing flows in it, so there is no drop to compare.").within(
            f"{network.source}: edge {quoted(name)}"
        )
    ends = _ends(network, name, solved)
    boils = bool(np.any((solved.profile.quality > 0) & (solved.profile.quality < 1)))
    rows = [_row(_alone(network, ends, variant), tube, field, variant) for field, variant in _variants(tube, boils)]
    if arguments.json:
        drop = {"mass_flow": solved.mass_flow, "pressure_drop": solved.pressure_drop, "reynolds": solved.reynolds}
        print_json({"edge": name, "tube": number, **drop, "laws": [row._asdict() for row in rows]})
    else:
        print(_table(solved, rows))
        print_warnings(dict.fromkeys(note for row in rows for note in row.notes))


def _tube_number(component: object, given: str | None) -> int | None:
    if not isinstance(component, Tube | TubeBank):
        raise ModelError("has no friction correlation. Name a pipe, a coil, another tube or a tube bank.")
    if given is None:
        return None
    if not isinstance(component, TubeBank):
        raise ModelError("is not a tube bank. Leave out --tube.")
    with located("--tube"):
        return int(Measure(units.NUMBER, at_least=0, at_most=component.tubes - 1, whole=True).read(given))


def _chosen_tube(result: Result, name: str, number: int | None) -> tuple[Tube, EdgeResult, int | None]:
    """A bank's tube comes with its own heat and its orifice."""
    bank = result.network.edges[name].component
    if not isinstance(bank, TubeBank):
        assert isinstance(bank, Tube)
        return bank, result.edges[name], None
    number = int(result.banks[name].worst_tube) if number is None else number
    tube = bank.tube.replace(count=bank.tube.count * bank.count)
    if bank.heat_factors is not None and tube.heat is not None:
        tube = tube.replace(heat=tube.heat * bank.heat_factors[number])
    if bank.orifices is not None:
        bore = np.broadcast_to(bank.orifices, bank.tubes)[[number]]
        tube = tube.replace(loss_coefficient=tube.loss_coefficient + orifice_coefficient(tube.stacked(), bore)[0])
    return tube, result.banks[name].tubes[number], number


def _ends(network: Network, name: str, solved: EdgeResult) -> list[dict[str, Any]]:
    """The fields of two nodes that hold a tube as it was solved."""
    along = solved.profile
    assert along is not None
    inlet, outlet = (0, -1) if solved.mass_flow > 0 else (-1, 0)
    ends: list[dict[str, Any]] = [{"elevation": network.nodes[node].elevation} for node in network.edges[name][:2]]
    is_isothermal = np.ptp(along.temperature) == 0 and not np.any(along.quality > 0)
    state = "temperature" if is_isothermal or np.isnan(along.enthalpy[inlet]) else "enthalpy"
    ends[inlet] |= {"inflow": abs(solved.mass_flow), state: float(getattr(along, state)[inlet])}
    # A liquid's drop can be had even where its pressure is unknown or below vacuum.
    ends[outlet]["pressure"] = float(along.pressure[outlet]) if along.pressure[outlet] > 0 else ATMOSPHERE
    return ends


def _alone(network: Network, ends: list[dict[str, Any]], tube: Tube) -> Network:
    bench = Network(network.fluid, network.temperature)
    for node, fields in zip(("from", "to"), ends, strict=True):
        bench.add_node(node, **fields)
    bench.add_edge("tube", "from", "to", tube)
    return bench


def _variants(tube: Tube, boils: bool) -> Iterator[tuple[str, Tube]]:
    methods: list[Tube] = [tube]
    if isinstance(tube, SpiralCoil):
        methods = [tube.replace(method=method, correlation=None) for method in ("march", "whole_coil")]
    for base in methods:
        yield from (("correlation", base.replace(correlation=law)) for law in base.alternatives())
    if boils:
        for field, names in (("two_phase_friction", TWO_PHASE_FRICTIONS), ("void_fraction", VOID_FRACTIONS)):
            yield from ((field, tube.replace(**{field: name})) for name in names)


def _choice(tube: Tube, field: str) -> tuple[str, str | None]:
    """The name that the field stands at, and a spiral's method."""
    if field != "correlation":
        return getattr(tube, field), None
    if not isinstance(tube, SpiralCoil):
        return tube.law_name, None
    return tube.law_name, "whole_coil" if tube.family == "whole_spiral" else tube.method


def _row(bench: Network, tube: Tube, field: str, variant: Tube) -> _Row:
    name, method = _choice(variant, field)
    label = (field, name, method, (name, method) == _choice(tube, field))
    try:
        result = solve(bench)
    except HydronetError as error:
        return _Row(*label, None, None, False, [f"{name}: {_without_subject(str(error))}"])
    outside = [_without_subject(warning.message) for warning in result.warnings if warning.code == "out_of_range"]
    return _Row(*label, result.edges["tube"].pressure_drop, result.edges["tube"].friction_drop, bool(outside), outside)


def _without_subject(message: str) -> str:
    return message.partition('"tube": ')[2] or message


def _table(solved: EdgeResult, rows: list[_Row]) -> Table:
    drops, frictions = [row.pressure_drop for row in rows], [row.friction_drop for row in rows]
    scale = [*drops, *frictions]
    reference = next((row.friction_drop for row in rows if row.in_use), None)
    changes = [f"{100 * (value / reference - 1):+.1f}" if value and reference else "" for value in frictions]
    marks = (
        ", ".join(["in use"] * row.in_use + ["out of range"] * row.out_of_range + ["no solution"] * (drop is None))
        for row, drop in zip(rows, drops, strict=True)
    )
    columns = [
        words("field", (row.field for row in rows)),
        words("name", (row.name for row in rows)),
        words("method", (row.method for row in rows)),
        numbers("drop", drops, units.PRESSURE_DIFFERENCE, scale),
        numbers("friction", frictions, units.PRESSURE_DIFFERENCE, scale),
        words("change", changes)._replace(unit="% of friction", numeric=True),
        words("", marks),
    ]
    flow = units.show(solved.mass_flow, units.MASS_FLOW)
    return Table(f"{solved.name} at {flow}, Re {units.figures(solved.reynolds)}", without_blanks(columns))

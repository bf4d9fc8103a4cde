"""One edge of a result on a bench of its own, between the inlet state and the outlet pressure that it had."""

from typing import NamedTuple

from hydronet.components import Component, TubeBank
from hydronet.errors import ModelError, quoted
from hydronet.network import Network
from hydronet.results import Result
from hydronet.results.views import EdgeResult

# The names on the bench.
EDGE, INLET = "it", "in"


class Bench(NamedTuple):
    """`solved` is the edge in the `result`. As a `component`, a bank's tube has its own heat, orifice and count."""

    result: Result
    solved: EdgeResult
    component: Component

    @property
    def sign(self) -> int:
        """Of the flow that enters at the bench's inlet."""
        return -1 if self.solved.mass_flow < 0 else 1

    def network(self, component: Component | None = None) -> Network:
        """With the solved flow fed in, and with another component in the edge's place if one is given."""
        solved, packed, place = self.result._solved, self.result._solved.packed, self.solved._place
        ends = [packed.tail[place], packed.head[place]]
        if isinstance(self.component, TubeBank):
            ends[1] = next(packed.tail[bank.outlet_header[0]] for bank in packed.banks if bank.edge == place)
        inlet, outlet = ends[:: self.sign]
        state = {"temperature": solved.temperature[0, inlet]}
        if solved.is_thermal and packed.fluid.has_vapour:
            state = {"enthalpy": solved.enthalpy[0, inlet]}
        # A liquid's drop can be had even where its pressure is below vacuum.
        pressure = solved.pressure[0, outlet] if solved.pressure[0, outlet] > 0 else packed.mean_set_pressure[0, 0]
        elevation = packed.boundary.elevation[0]
        alone = Network(self.result.network.fluid)
        alone.add_node(INLET, inflow=abs(self.solved.mass_flow) or 1.0, elevation=elevation[inlet], **state)
        alone.add_node("out", pressure=pressure, elevation=elevation[outlet], **state)
        from_node, to_node = (INLET, "out")[:: self.sign]
        alone.add_edge(EDGE, from_node, to_node, (component or self.component).replace(closed=None))
        return alone


def edge_or_tube(result: Result, name: str, tube: int | None) -> EdgeResult:
    """An edge's results, or those of one tube if the edge is a bank."""
    edge, bank = result.edges[name], result.network.edges[name].component
    if tube is None:
        return edge
    if not isinstance(bank, TubeBank) or tube not in range(bank.tubes):
        tubes = f"has tubes 0 to {bank.tubes - 1}" if isinstance(bank, TubeBank) else "is no tube bank"
        raise ModelError(f"edge {quoted(name)} {tubes}, so there is no tube {quoted(tube)}.")
    return result.banks[name].tubes[int(tube)]


def bench_for(result: Result, edge: str, tube: int | None = None) -> Bench:
    solved, packed = edge_or_tube(result, edge, tube), result._solved.packed
    component = result.network.edges[edge].component
    if tube is None or not isinstance(component, TubeBank):
        return Bench(result, solved, component)
    law = packed.groups[packed.group_places[0, solved._place]].law
    columns = {name: getattr(law, name) for name in ("count", "loss_coefficient", "heat")}
    own = {name: float(column[int(tube)]) for name, column in columns.items() if column is not None}
    return Bench(result, solved, component.tube.replace(**own))

"""Junctions, reservoirs and tanks."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from hydronet.errors import ModelError
from hydronet.files.epanet.options import FOOT, Options
from hydronet.files.epanet.sections import Row, Sections
from hydronet.files.epanet.series import Series

# In feet: a tank this near to a limit has reached it.
_LEVEL_TOLERANCE = 0.0005


@dataclass(slots=True)
class Site:
    """A node at time zero, in the file's units."""

    elevation: float = 0.0
    demand: float = 0.0
    emitter: float = 0.0
    level: float | None = None  # of a tank above its floor; 0 for a reservoir; None for a junction
    is_tank: bool = False
    is_full: bool = False
    is_empty: bool = False
    coordinates: list[float] | None = None

    def fields(self, options: Options) -> dict[str, Any]:
        fields: dict[str, Any] = {"elevation": options.length(self.elevation)}
        if self.level is not None:
            fields["pressure"] = options.gauge_pressure(self.level, options.length_unit)
        elif self.demand:
            fields["outflow" if self.demand > 0 else "inflow"] = options.flow(abs(self.demand))
        if self.coordinates:
            fields["coordinates"] = self.coordinates
        return fields


def read_nodes(sections: Sections, options: Options, series: Series) -> dict[str, Site]:
    nodes: dict[str, Site] = {}
    categories: dict[str, float] = defaultdict(float)
    usual_factor = series.factors.get(options.default_pattern, 1.0)

    def new_node(row: Row) -> Site:
        # It is entered before its numbers are read, so that a slip in them does not also fault its links.
        return nodes.setdefault(row.new_name("node", nodes), Site())

    def demand(row: Row, place: int) -> float:
        return row.number(place, "demand") * series.factor(row, place + 1, usual_factor) * options.demand_multiplier

    def read_junction(row: Row) -> None:
        node = new_node(row)
        node.elevation = row.number(1, "elevation") if row.has(1) else 0.0
        node.demand = demand(row, 2) if row.has(2) else 0.0

    def read_storage(row: Row) -> None:
        # EPANET tells a tank from a reservoir by the length of its row, not by its section.
        node = new_node(row)
        if row.has(3):
            _read_tank(row, node, options)
        else:
            node.elevation, node.level = row.number(1, "head") * series.factor(row, 2), 0.0

    def read_category(row: Row) -> None:
        categories[row.words[0]] += demand(row, 1)
        row.named(0, "node", nodes).demand = categories[row.words[0]]

    def read_emitter(row: Row) -> None:
        row.named(0, "node", nodes).emitter = row.number(1, "coefficient", least=0)

    sections.each("JUNCTIONS", read_junction)
    sections.each("RESERVOIRS", read_storage)
    sections.each("TANKS", read_storage)
    sections.each("DEMANDS", read_category)
    sections.each("EMITTERS", read_emitter)
    sections.each("COORDINATES", partial(_read_coordinates, nodes=nodes))
    return nodes


def _read_tank(row: Row, tank: Site, options: Options) -> None:
    tank.elevation = row.number(1, "elevation")
    columns = ("initial level", "minimum level", "maximum level", "diameter")
    level, lowest, highest, diameter = (row.number(place, what, least=0) for place, what in enumerate(columns, 2))
    tank.level, tank.is_tank = level, diameter > 0
    if not tank.is_tank:
        return
    if not lowest <= level <= highest:
        raise ModelError(f"the initial level ({level:g}) must lie between {lowest:g} and {highest:g}, its limits.")
    tolerance = _LEVEL_TOLERANCE * (1 if options.is_us else FOOT)
    overflows = row.has(8) and row.choice(8, "overflow", ("YES", "NO")) == "YES"
    tank.is_full = level >= highest - tolerance and not overflows
    tank.is_empty = level <= lowest + tolerance


def _read_coordinates(row: Row, nodes: dict[str, Site]) -> None:
    # They only serve plots, so EPANET passes over faulty ones too.
    if row.words[0] in nodes:
        with suppress(ModelError):
            nodes[row.words[0]].coordinates = [row.number(1, "x"), row.number(2, "y")]

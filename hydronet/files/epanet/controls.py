"""The state of each link at time zero: [STATUS], then pumps' patterns, then [CONTROLS], as in EPANET."""

from collections.abc import Mapping
from dataclasses import replace

from hydronet.errors import ModelError, quoted
from hydronet.files.epanet.links import Link
from hydronet.files.epanet.nodes import Site
from hydronet.files.epanet.options import DAY, Options, seconds
from hydronet.files.epanet.sections import Row, Sections


def apply_controls(sections: Sections, options: Options, nodes: Mapping[str, Site], links: dict[str, Link]) -> None:
    def apply_status(row: Row) -> None:
        if row.has(2):
            raise ModelError("a range of links is not supported. Give each link its own line.")
        links[row.words[0]] = _commanded(row, 0, links)

    def apply_control(row: Row) -> None:
        if _is_enabled(row):
            commanded = _commanded(row, 1, links)
            if _acts_at_start(row, options, nodes):
                links[row.words[1]] = commanded

    def refuse_if_undecided(row: Row) -> None:
        would_change = _is_enabled(row) and _commanded(row, 1, links) != links[row.words[1]]
        if would_change and _acts_at_start(row, options, nodes) is None:
            raise ModelError(
                f"the control of {quoted(row.words[1])} by the pressure at {quoted(row.words[5])} is not supported. "
                "Remove it or add DISABLED, and give the link's state in [STATUS]."
            )

    sections.each("STATUS", apply_status)
    for pump in links.values():
        if pump.speed_by_pattern is not None:
            pump.setting, pump.closed = pump.speed_by_pattern, False
    sections.each("CONTROLS", apply_control)
    sections.each("CONTROLS", refuse_if_undecided)


def _is_enabled(row: Row) -> bool:
    return row.words[-1].upper() != "DISABLED"


def _commanded(row: Row, place: int, links: Mapping[str, Link]) -> Link:
    """The link that a row names at this place, as the next word leaves it."""
    link = row.named(place, "link", links)
    if link.kind == "CV":
        raise ModelError(f"{quoted(row.words[place])} has a check valve, so its status cannot be set. Remove one.")
    command = row.word(place + 1, "status").upper()
    if command.startswith("CLOSED"):
        return replace(link, closed=True)
    if command.startswith("OPEN"):
        return replace(link, closed=False, setting=1.0 if link.kind == "PUMP" else None)
    setting = row.number(place + 1, "status (OPEN, CLOSED or a setting)", least=0)
    if link.kind not in ("PIPE", "GPV"):
        return replace(link, closed=False, setting=setting)
    # A number means nothing to these in [STATUS]; in a control, zero closes them.
    return replace(link, closed=setting == 0) if place else link


def _acts_at_start(row: Row, options: Options, nodes: Mapping[str, Site]) -> bool | None:
    """Whether a control's condition holds at time zero, or None if only the solution can tell."""
    trigger = row.word(4, "condition").upper()
    if trigger.startswith("TIME"):
        return seconds(row, 5) == 0
    if trigger.startswith("CLOCKTIME"):
        return seconds(row, 5) % DAY == options.clock_start
    node = row.named(5, "node", nodes)
    side, threshold = row.choice(6, "relation", ("ABOVE", "BELOW")), row.number(7, "level")
    if node.level is None or not node.is_tank:
        return None
    return node.level >= threshold if side == "ABOVE" else node.level <= threshold

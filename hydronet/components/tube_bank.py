"""Parallel tubes between two headers."""

from typing import Annotated, Any, ClassVar

from hydronet import limits, units
from hydronet.components.base import Component, component_from
from hydronet.components.pipe import Pipe
from hydronet.components.tube import Tube
from hydronet.errors import ModelError, quoted
from hydronet.fields import POSITIVE_LENGTH, Length, LengthOrZero, Measure, OneOrList, Reader, Series

Regain = Annotated[float, Measure(units.NUMBER, at_least=0, at_most=2)]


class _AnyTube(Reader):
    def read(self, given: Any) -> Tube:
        tube = component_from(given)
        if not isinstance(tube, Tube):
            raise ModelError(f"must be a pipe, a coil or another tube, not a {tube.type}.")
        if tube.closed or tube.one_way:
            raise ModelError("cannot be closed or one_way. Close the whole bank, or put a valve in series with it.")
        return tube

    def json_schema(self) -> dict[str, Any]:
        return {"type": "object", "required": ["type"], "description": "any tube type, without from and to"}


class _Layout(Reader):
    def read(self, given: Any) -> str:
        if str(given).strip().upper() not in ("U", "Z"):
            raise ModelError(
                f'must be "U" (in and out at the same end) or "Z" (at opposite ends), not {quoted(given)}.'
            )
        return given.strip().upper()

    def json_schema(self) -> dict[str, Any]:
        return {"enum": ["U", "Z"]}


class TubeBank(Component):
    """`from` and `to` are the headers' open ends, each one `spacing` from its nearest tube. Tube 0 is at the inlet."""

    type: ClassVar[str] = "tube_bank"
    tubes: Annotated[int, Measure(units.NUMBER, at_least=1, at_most=limits.TUBES, whole=True)]
    tube: Annotated[Tube, _AnyTube()]
    layout: Annotated[str, _Layout()]
    header_diameter: Length
    header_roughness: LengthOrZero = 0.0
    spacing: Length
    heat_factors: Annotated[tuple[float, ...], Series(Measure(units.NUMBER, at_least=0), 1, limits.TUBES)] | None = None
    orifices: (
        Annotated[float | tuple[float, ...], OneOrList(POSITIVE_LENGTH, Series(POSITIVE_LENGTH, 1, limits.TUBES))]
        | None
    ) = None
    inlet_regain: Regain = 0.625
    outlet_regain: Regain = 1.0

    def check(self) -> None:
        if self.one_way:
            raise ModelError("one_way does not apply to a bank. Put a check valve in series with it.")
        if 2 * self.header_roughness >= self.header_diameter:
            raise ModelError("header_roughness must be less than half of header_diameter. Check their units.")
        if self.heat_factors is not None:
            self._require_one_for_each_tube("heat_factors", self.heat_factors)
            if self.tube.heat is None:
                raise ModelError("heat_factors multiply the tube's heat, but it has none. Add heat to tube.")
        if self.orifices is not None:
            bores = self.orifices if isinstance(self.orifices, tuple) else (self.orifices,)
            if len(bores) > 1:
                self._require_one_for_each_tube("orifices", bores)
            if max(bores) > self.tube.diameter:
                shown = [units.show(size, units.LENGTH) for size in (max(bores), self.tube.diameter)]
                raise ModelError(f"orifices ({shown[0]}) must not be wider than the tube's diameter ({shown[1]}).")

    def _require_one_for_each_tube(self, field: str, values: tuple[float, ...]) -> None:
        if len(values) != self.tubes:
            raise ModelError(f"{field} has {len(values)} entries, but tubes is {self.tubes}. Give one for each tube.")


class HeaderSegment(Pipe):
    """The stretch of a header between two take-offs. Two phases flow in it as a homogeneous mixture."""

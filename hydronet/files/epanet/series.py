"""[PATTERNS] and [CURVES]."""

from hydronet.errors import ModelError, quoted
from hydronet.files.epanet.options import Options
from hydronet.files.epanet.sections import Row, Sections

Points = list[tuple[float, float]]


class Series:
    """`factors` holds each pattern's multiplier at time zero, `curves` each curve's points."""

    def __init__(self, sections: Sections, options: Options) -> None:
        self._patterns: dict[str, list[float]] = {}
        self.curves: dict[str, Points] = {}
        sections.each("PATTERNS", self._read_pattern)
        sections.each("CURVES", self._read_point)
        period = options.pattern_start // options.pattern_step
        self.factors = {
            name: values[period % len(values)] if values else 1.0 for name, values in self._patterns.items()
        }

    def factor(self, row: Row, place: int, default: float = 1.0) -> float:
        """The multiplier of the pattern that a row may name at this place."""
        return row.named(place, "pattern", self.factors) if row.has(place) and row.words[place] else default

    def curve(self, row: Row, place: int) -> Points:
        return row.named(place, "curve", self.curves)

    def _read_pattern(self, row: Row) -> None:
        values = self._patterns.setdefault(row.words[0], [])
        values += [row.number(place, "multiplier") for place in range(1, max(len(row.words), 2))]

    def _read_point(self, row: Row) -> None:
        points = self.curves.setdefault(row.words[0], [])
        x, y = row.number(1, "x value"), row.number(2, "y value")
        if points and x <= points[-1][0]:
            raise ModelError(f"the x value {quoted(row.words[1])} does not rise. List the points in rising order.")
        points.append((x, y))

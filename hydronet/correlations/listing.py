"""The catalogue as rows, for the command and the manual."""

from typing import Any, NamedTuple

import numpy as np

from hydronet.correlations import two_phase, void
from hydronet.correlations.catalogue import CRITICAL_REYNOLDS, LAWS, Pieces
from hydronet.correlations.quantities import LABELS, describe_range
from hydronet.correlations.record import Correlation

_COILS = ("helical_coil", "spiral_coil")
_TUBES = ("pipe", "corrugated_pipe", "rifled_tube", *_COILS, "u_bend_train")


class Section(NamedTuple):
    """The names that one field takes on some types of tube. The first is the default."""

    title: str
    types: tuple[str, ...]
    field: str
    choices: dict[str, Pieces]

    def to_dict(self) -> dict[str, Any]:
        choices = [
            {"name": name, "default": place == 0, "formulas": [_record(piece) for piece in pieces]}
            for place, (name, pieces) in enumerate(self.choices.items())
        ]
        return {"title": self.title, "types": list(self.types), "field": self.field, "choices": choices}


def sections() -> list[Section]:
    frictions = {
        model.name: (model,) for model in (two_phase.friedel, two_phase.muller_steinhagen_heck, two_phase.chisholm)
    }
    voids: dict[str, Pieces] = {
        model.name: (model,) for model in (void.rouhani, void.thom, void.zivi, void.homogeneous)
    }
    return [
        Section("Straight pipe", ("pipe",), "correlation", LAWS["pipe"]),
        Section("Corrugated pipe", ("corrugated_pipe",), "correlation", LAWS["corrugated_pipe"]),
        Section("Rifled tube", ("rifled_tube",), "correlation", LAWS["rifled_tube"]),
        Section("Helix, and smooth spiral marched", _COILS, "correlation", LAWS["helical_coil"]),
        Section("Smooth spiral as a whole coil", ("spiral_coil",), "correlation", LAWS["whole_spiral"]),
        Section("Corrugated spiral", ("spiral_coil",), "correlation", LAWS["corrugated_spiral"]),
        Section("Critical Reynolds number of a smooth coil", _COILS, "critical_reynolds", CRITICAL_REYNOLDS),
        Section("U-bend train", ("u_bend_train",), "correlation", LAWS["u_bend_train"]),
        Section(
            "Two-phase friction",
            _TUBES,
            "two_phase_friction",
            {**frictions, "homogeneous": (two_phase.mcadams_viscosity,)},
        ),
        Section("Void fraction", _TUBES, "void_fraction", voids),
    ]


def ranges_in_words(formula: Correlation) -> list[str]:
    return [f"{LABELS[quantity]} {describe_range(*edges)}" for quantity, edges in formula.valid.items()]


def error_in_words(formula: Correlation) -> str:
    return "" if formula.error is None else f"{100 * formula.error:g} %"


def _record(formula: Correlation) -> dict[str, Any]:
    valid = {
        quantity: [edge if np.isfinite(edge) else None for edge in edges] for quantity, edges in formula.valid.items()
    }
    return {
        "name": formula.name,
        "summary": formula.summary,
        "source": formula.source,
        "valid": valid,
        "error": formula.error,
    }

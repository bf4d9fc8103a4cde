"""The names that a tube's `correlation` and `critical_reynolds` take, and the correlations behind each."""

from collections.abc import Callable

import numpy as np

from hydronet.arrays import Values
from hydronet.correlations import corrugated, critical, helical, rifled, spiral, straight, u_bend
from hydronet.correlations.quantities import LABELS
from hydronet.correlations.record import Correlation, Ranges
from hydronet.errors import ModelError, quoted, suggestion
from hydronet.fields import keyword

Pieces = tuple[Correlation, ...]

_TURBULENT_PIPES = (
    straight.colebrook,
    straight.blasius,
    straight.mcadams,
    straight.chen,
    straight.swamee_jain,
    straight.moody,
    straight.haaland,
    straight.fully_rough,
)
_WHOLE_RANGE_PIPES = (straight.churchill, straight.modified_churchill, straight.hazen_williams, straight.manning)
_RIFLED = (
    rifled.gradziel,
    rifled.carnavos,
    rifled.zdaniuk,
    rifled.zdaniuk_groups,
    rifled.zdaniuk_network,
    rifled.webb,
    rifled.ravigururajan_bergles,
)

# By family of tubes, then by name: the pieces from slow flow to fast. A family's first law is its default.
LAWS: dict[str, dict[str, Pieces]] = {
    "pipe": {
        **{piece.name: (straight.poiseuille, piece) for piece in _TURBULENT_PIPES},
        **{piece.name: (piece,) for piece in _WHOLE_RANGE_PIPES},
    },
    "corrugated_pipe": {
        "djordjevic": (
            corrugated.djordjevic_laminar,
            corrugated.djordjevic_onset,
            corrugated.djordjevic_transition,
            corrugated.djordjevic_rough,
        )
    },
    "rifled_tube": {piece.name: (piece,) for piece in _RIFLED},
    "helical_coil": {
        "ito": (helical.ito_laminar, helical.ito_turbulent),
        "murakami": (spiral.murakami_laminar, spiral.murakami_turbulent),
        "white": (helical.white_laminar, helical.ito_turbulent),
        "schmidt": (helical.schmidt_laminar, helical.schmidt_transition, helical.schmidt_turbulent),
        "mishra_gupta": (helical.mishra_gupta_laminar, helical.mishra_gupta_turbulent),
    },
    "whole_spiral": {
        "murakami": (spiral.murakami_laminar, spiral.murakami_turbulent),
        "ito": (helical.ito_laminar, spiral.ito_power_law),
        "ali_seshadri": (spiral.ali_seshadri_laminar, spiral.ali_seshadri_turbulent),
        "kubair_kuloor": (spiral.kubair_kuloor_laminar, spiral.kubair_kuloor_turbulent),
        "rennels_hudson": (spiral.rennels_hudson,),
    },
    "corrugated_spiral": {
        "djordjevic": (
            corrugated.djordjevic_outer_laminar,
            corrugated.djordjevic_outer_turbulent,
            corrugated.djordjevic_inner_laminar,
            corrugated.djordjevic_inner_turbulent,
        )
    },
    "u_bend_train": {
        "by_geometry": (u_bend.popiel_wojtkowiak, u_bend.das, u_bend.lone_bends),
        "das": (u_bend.popiel_wojtkowiak, u_bend.das),
        "popiel_wojtkowiak": (u_bend.popiel_wojtkowiak,),
        "wojtkowiak": (u_bend.wojtkowiak,),
        "lone_bends": (u_bend.lone_bends,),
    },
}

# The pieces from mild curvature to strong.
CRITICAL_REYNOLDS: dict[str, Pieces] = {
    "ito": (critical.ito_critical,),
    "srinivasan": (critical.srinivasan_critical,),
    "schmidt": (critical.schmidt_critical,),
    "kubair_varrier": (critical.kubair_varrier_critical,),
    "wojtkowiak_popiel": (critical.wojtkowiak_popiel_critical,),
    "mishra_gupta": (critical.mishra_gupta_critical,),
    "cioncolini_santini": (
        critical.cioncolini_mild_critical,
        critical.cioncolini_lower_critical,
        critical.cioncolini_strong_critical,
    ),
    "cioncolini_santini_upper": (
        critical.cioncolini_mild_critical,
        critical.cioncolini_upper_critical,
        critical.cioncolini_strong_critical,
    ),
}

# The tubes that take a user's own formula, and what goes before it at low flows.
_SLOW_PIECES: dict[str, Pieces] = {
    "pipe": (straight.poiseuille,),
    "corrugated_pipe": (),
    "rifled_tube": (),
    "helical_coil": (helical.ito_laminar,),
    "u_bend_train": (u_bend.popiel_wojtkowiak,),
}
_BUILT_IN = {(family, name) for family, laws in LAWS.items() for name in laws}


def is_built_in(family: str, name: str) -> bool:
    return (family, name) in _BUILT_IN


def register_correlation(
    name: str,
    formula: Callable[..., Values],
    *,
    tube: str = "pipe",
    valid: Ranges,
    source: str = "the user",
    error: float | None = None,
) -> Correlation:
    """Offer a Darcy factor of turbulent flow as `correlation = name` on one type of tube.

    `formula` takes arrays, named as in the glossary, and `valid` gives their ranges; it needs one for `reynolds`.
    The law is joined to the tube's laminar one, is held at the edges of its ranges, and warns beyond them. One for
    `helical_coil` also serves along a smooth spiral. Registering a name again replaces it.
    """
    name, family = keyword(name), "helical_coil" if keyword(tube) == "spiral_coil" else keyword(tube)
    if not isinstance(name, str) or not name.isidentifier():
        raise ModelError(f'the name {quoted(name)} must be one word, like "my_hose".')
    if not isinstance(family, str) or family not in _SLOW_PIECES:
        raise ModelError(f"tube {quoted(tube)} is not known. {suggestion(tube, [*_SLOW_PIECES, 'spiral_coil'])}")
    if is_built_in(family, name) or (family == "helical_coil" and is_built_in("whole_spiral", name)):
        raise ModelError(f"{quoted(name)} is a published correlation. Choose another name.")
    if not callable(formula):
        raise ModelError("the formula must be a function, like lambda reynolds: 0.3 * reynolds**-0.25.")
    if error is not None and not (isinstance(error, int | float) and 0 <= error < 1):
        raise ModelError(f"error must be a fraction such as 0.05, not {quoted(error)}.")
    record = Correlation(formula, str(source), _checked_ranges(valid), error, name=name)
    for quantity in (*record.arguments, *record.valid):
        if quantity not in LABELS:
            raise ModelError(f"{quoted(quantity)} is not a known quantity. {suggestion(quantity, LABELS)}")
    LAWS[family][name] = (*_SLOW_PIECES[family], record)
    return record


def _checked_ranges(valid: Ranges) -> Ranges:
    example = 'like valid={"reynolds": (4000, 1e5)}'
    try:
        ranges = {name: (float(low), float(high)) for name, (low, high) in valid.items()}
    except (AttributeError, TypeError, ValueError):
        raise ModelError(f"valid must give two numbers for each quantity, {example}.") from None
    if not all(0 <= low <= high and low < np.inf for low, high in ranges.values()):
        raise ModelError(f"each range in valid must run from low to high, {example}.")
    if ranges.get("reynolds", (0, 0))[0] < 1:
        raise ModelError(f"valid needs a range of reynolds that starts at 1 or more, {example}.")
    return ranges

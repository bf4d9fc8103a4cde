"""The loss of a thin, sharp orifice plate."""

import numpy as np

from hydronet.arrays import Array
from hydronet.correlations.record import correlation
from hydronet.correlations.sources import FLUIDS


@correlation(f"ISO 5167-2, in {FLUIDS}", {"reynolds": (5000, np.inf)}, extrapolates=True)
def iso_5167(bore_ratio: Array, discharge_coefficient: Array) -> Array:
    """An orifice's lasting loss, in velocity heads of the pipe.

    >>> round(float(iso_5167(0.5, 0.61)), 2)
    29.46
    """
    area_ratio = bore_ratio * bore_ratio
    jet = np.sqrt(1 - area_ratio**2 * (1 - discharge_coefficient**2)) / (discharge_coefficient * area_ratio)
    return (jet - 1) ** 2

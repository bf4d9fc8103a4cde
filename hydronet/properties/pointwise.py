"""Functions of flat arrays, applied to arrays of any shape and size."""

from collections.abc import Callable, Iterable

import numpy as np

from hydronet.arrays import Array

# So many points at a time keep the work in the processor's cache.
_CHUNK = 8192


def pointwise(function: Callable[..., Iterable[Array]], *arguments: Array) -> list[Array]:
    """The results of a function that treats each point alone, for one or two arguments that broadcast."""
    arrays = [np.asarray(argument, dtype=float) for argument in arguments]
    if arrays[0].shape != arrays[-1].shape:
        arrays = list(np.broadcast_arrays(*arrays))
    shape, size, flat = arrays[0].shape, arrays[0].size, [array.ravel() for array in arrays]
    if size <= _CHUNK:
        return [values.reshape(shape) for values in function(*flat)]
    results: list[Array] = []
    for start in range(0, size, _CHUNK):
        part = slice(start, start + _CHUNK)
        found = list(function(*(array[part] for array in flat)))
        results = results or list(np.empty((len(found), size)))
        for result, values in zip(results, found, strict=True):
            result[part] = values
    return [result.reshape(shape) for result in results]

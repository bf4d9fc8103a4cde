"""Linear systems, one for each case of a batch and all of one pattern. A singular one gives NaN and spoils no other."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from hydronet.arrays import Array, Index

# Rows, columns, and values by case. Entries at the same place add up.
Entries = tuple[Index, Index, Array]
# Right-hand sides in rows, one for each case, or any number where there is one case.
Solver = Callable[[Array], Array]

# Up to this size a dense solve is as fast as a sparse one, and a run need not import scipy.
LARGEST_DENSE = 40


def factorise(size: int, entries: Sequence[Entries]) -> Solver:
    rows, columns = (np.concatenate([part[which] for part in entries]) for which in (0, 1))
    values = np.concatenate([part[2] for part in entries], axis=1)
    if size > LARGEST_DENSE:
        return _sparse(size, rows, columns, values)
    cases = len(values)
    places = np.arange(cases)[:, None] * size**2 + (rows * size + columns)
    return _dense(np.bincount(places.ravel(), values.ravel(), cases * size**2).reshape(cases, size, size))


def _dense(matrices: Array) -> Solver:
    def solve(right: Array) -> Array:
        with suppress(np.linalg.LinAlgError):
            if len(matrices) == 1:
                return np.linalg.solve(matrices[0], right.T).T
            return np.linalg.solve(matrices, right[..., None])[..., 0]
        return _by_halves(len(matrices), lambda part: _dense(matrices[part]))(right)

    return solve


def _sparse(size: int, rows: Index, columns: Index, values: Array) -> Solver:
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    cases = len(values)
    if np.isfinite(values).all():
        starts = np.arange(cases, dtype=np.int32)[:, None] * size
        kept = values != 0
        places = (starts + rows.astype(np.int32))[kept], (starts + columns.astype(np.int32))[kept]
        with suppress(RuntimeError):
            # Networks have next to no dense blocks, and looking for them costs more than the elimination.
            factors = splu(csc_array((values[kept], places), shape=(cases * size,) * 2), relax=1, panel_size=1)
            if cases == 1:
                return lambda right: factors.solve(right.T).T
            return lambda right: _finite_rows(factors.solve, right)
    return _by_halves(cases, lambda part: _sparse(size, rows, columns, values[part]))


def _finite_rows(solve_flat: Callable[[Array], Array], right: Array) -> Array:
    finite = np.isfinite(right).all(axis=1, keepdims=True)
    return np.where(finite, solve_flat(np.where(finite, right, 0.0).ravel()).reshape(right.shape), np.nan)


def _by_halves(cases: int, solver_of: Callable[[slice], Solver]) -> Solver:
    """Narrow a failure down to the cases that cause it."""
    if cases == 1:
        return lambda right: np.full_like(right, np.nan)
    halves = [(part, solver_of(part)) for part in (slice(cases // 2), slice(cases // 2, None))]
    return lambda right: np.concatenate([solve(right[part]) for part, solve in halves])


class Laplacian:
    """The symmetric system of node pressures for given edge conductances. It is ordered once and refactorised."""

    def __init__(self, tail: Index, head: Index, held: np.ndarray, cases: int) -> None:
        size = self._size = len(held)
        self._cases, self._held = cases, held
        self._inner = np.flatnonzero(~(held[tail] | held[head]))
        low, high = np.minimum(tail, head)[self._inner], np.maximum(tail, head)[self._inner]
        diagonal = np.arange(size) * (size + 1)
        self._factors: Any = None
        if size <= LARGEST_DENSE:
            slots, self._slots_each = np.concatenate([high * size + low, low * size + high, diagonal]), size**2
        else:
            self._keys, slots = np.unique(np.concatenate([high * size + low, diagonal]), return_inverse=True)
            self._slots_each = len(self._keys)
        self._slots = (np.arange(cases)[:, None] * self._slots_each + slots).ravel()

    def factorise(self, conductance: Array, node_sums: Array) -> Solver:
        """`node_sums` adds up the conductances at each node; all must be positive and finite."""
        size, cases = self._size, self._cases
        off_diagonal = [-conductance.take(self._inner, axis=1)] * (2 if size <= LARGEST_DENSE else 1)
        values = np.concatenate([*off_diagonal, np.where(self._held, 1.0, node_sums)], axis=1)
        data = np.bincount(self._slots, values.ravel(), cases * self._slots_each)
        if size <= LARGEST_DENSE:
            return _dense(data.reshape(cases, size, size))
        try:
            self._refactorise(data)
        except (RuntimeError, ValueError):
            self._factors = None
            return lambda right: np.full_like(right, np.nan)
        return lambda right: self._factors.solve(right.ravel()).reshape(cases, size)

    def _refactorise(self, data: Array) -> None:
        if self._factors is not None:
            self._upper.data = data
            self._factors.update(self._upper, upper=True)
            return
        import qdldl
        from scipy.sparse import csc_matrix

        size, starts = self._size, np.arange(self._cases)[:, None]
        columns, rows = np.divmod(self._keys, size)
        pointers = (starts * self._slots_each + np.searchsorted(columns, np.arange(size))).ravel()
        shape = (self._cases * size,) * 2
        self._upper: Any = csc_matrix((data, (starts * size + rows).ravel(), np.append(pointers, len(data))), shape)
        self._factors = qdldl.Solver(self._upper, upper=True)

"""The symmetric system of node pressures for given edge conductances, for all cases of a batch at once."""

from typing import Any

import numpy as np

from hydronet.arrays import Array, Index, Mask, added_up
from hydronet.solver.linear import LARGEST_DENSE, dense, finite_rows

# Up to this distance between the numbers of joined nodes, a band beats a sparse matrix that must first be ordered.
_WIDEST_BAND = 28


class Laplacian:
    """The places of the entries are found once. A subclass says how they are stored, and solves."""

    def __init__(self, low: Index, high: Index, inner: Mask, held: Mask, cases: int) -> None:
        """`low` and `high` are each edge's nodes, and `inner` marks the edges with neither of them held."""
        self.size, self.cases, self._held = len(held), cases, np.flatnonzero(held)
        nodes = np.arange(self.size)
        diagonal, between, self.slots = self.places(nodes, low[inner], high[inner])
        # An entry of a held node goes to a slot past the end, which is dropped.
        diagonal, self._held_slots = np.where(held, -1, diagonal), diagonal[self._held]
        places = np.full((3, len(low)), -1)
        places[0], places[1], places[2, inner] = diagonal[low], diagonal[high], between
        starts = np.arange(cases)[:, None] * self.slots
        self._places = np.where(places.ravel() < 0, cases * self.slots, starts + places.ravel()).ravel()

    def places(self, nodes: Index, low: Index, high: Index) -> tuple[Index, Index, int]:
        """Among one case's slots: the diagonal's, those of the edges, and how many there are."""
        raise NotImplementedError

    def solve_with(self, entries: Array, right: Array) -> Array:
        raise NotImplementedError

    def solve(self, conductance: Array, imbalance: Array) -> Array:
        """The changes of pressure that carry away each free node's imbalance. Conductances must be finite."""
        values = np.concatenate([conductance, conductance, -conductance], axis=1)
        entries = added_up(self._places, values.ravel(), self.cases * self.slots + 1)[:-1].reshape(self.cases, -1)
        entries[:, self._held_slots], imbalance[:, self._held] = 1.0, 0.0
        return self.solve_with(entries, imbalance)


def laplacian(tail: Index, head: Index, held: Mask, cases: int) -> Laplacian:
    low, high, inner = np.minimum(tail, head), np.maximum(tail, head), ~(held[tail] | held[head])
    if len(held) * cases <= LARGEST_DENSE:
        return _Dense(low, high, inner, held, cases)
    kind = _Banded if ((high - low) * inner).max() <= _WIDEST_BAND else _Sparse
    return kind(low, high, inner, held, cases)


class _Dense(Laplacian):
    def places(self, nodes: Index, low: Index, high: Index) -> tuple[Index, Index, int]:
        return nodes * (self.size + 1), low * self.size + high, self.size**2

    def solve_with(self, entries: Array, right: Array) -> Array:
        upper = entries.reshape(-1, self.size, self.size)
        return dense(upper + np.triu(upper, 1).swapaxes(1, 2))(right)


class _Banded(Laplacian):
    def places(self, nodes: Index, low: Index, high: Index) -> tuple[Index, Index, int]:
        from scipy.linalg.lapack import dpbsv

        self._cholesky, self._width = dpbsv, int((high - low).max(initial=0)) + 1
        return nodes * self._width, low * self._width + (high - low), self.size * self._width

    def solve_with(self, entries: Array, right: Array) -> Array:
        def solve(flat: Array) -> Array:
            _, solution, failure = self._cholesky(entries.reshape(-1, self._width).T, flat, lower=1, overwrite_ab=1)
            return solution * np.nan if failure else solution

        return solve(right[0])[None] if self.cases == 1 else finite_rows(solve, right)


class _Sparse(Laplacian):
    """It is ordered once, and then only refactorised."""

    def places(self, nodes: Index, low: Index, high: Index) -> tuple[Index, Index, int]:
        from scipy.sparse import csc_matrix

        keys, slots = np.unique(np.concatenate([nodes * (self.size + 1), high * self.size + low]), return_inverse=True)
        starts, (columns, rows) = np.arange(self.cases)[:, None], np.divmod(keys, self.size)
        pointers = np.append(starts * len(keys) + np.searchsorted(columns, nodes), self.cases * len(keys))
        pattern = np.zeros(pointers[-1]), (starts * self.size + rows).ravel(), pointers
        self._upper: Any = csc_matrix(pattern, (self.cases * self.size,) * 2)
        self._factors: Any = None
        return slots[: self.size], slots[self.size :], len(keys)

    def solve_with(self, entries: Array, right: Array) -> Array:
        import qdldl

        self._upper.data = entries.ravel()
        try:
            if self._factors is None:
                self._factors = qdldl.Solver(self._upper, upper=True)
            else:
                self._factors.update(self._upper, upper=True)
        except (RuntimeError, ValueError):
            self._factors = None
            return np.full_like(right, np.nan)
        return self._factors.solve(right.ravel()).reshape(right.shape)

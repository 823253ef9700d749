"""Polynomial regression (paper, section 2.2.1)."""

from functools import cache
from itertools import combinations_with_replacement
from math import comb

import numpy as np

from seahha.common import Array, Rows
from seahha.surrogates.kernels import scratch
from seahha.surrogates.model import Fitted, Model

RIDGE = 1e-10  # per training point; keeps repeated rows solvable


@cache
def _monomials(dim: int, degree: int) -> tuple[Rows, ...]:
    """For every term, which of (1, z_1, ..., z_dim) is its first factor, its second and so on."""
    return tuple(np.array(list(combinations_with_replacement(range(dim + 1), degree))).T.copy())


def _with_ones(z: Array) -> Array:
    factors = np.empty((z.shape[1] + 1, len(z)))
    factors[0], factors[1:] = 1.0, z.T
    return factors


def _all_terms(z: Array, degree: int) -> Array:
    """One row a term of a full quadratic or cubic, in the order of `_monomials`."""
    factors, dim = _with_ones(z), z.shape[1]
    first, second = _monomials(dim, 2)
    quadratic = factors[first] * factors[second]
    if degree == 2:
        return quadratic
    cubic, row = scratch(comb(dim + 3, 3), len(z)), 0
    for j, factor in enumerate(factors):
        count = comb(dim - j + 2, 2)
        np.multiply(quadratic[-count:], factor, out=cubic[row : row + count])
        row += count
    return cubic


@cache
def _moment_plan(dim: int) -> tuple[list[tuple[Rows, int]], Rows]:
    """Blocks (rows, first column) of a cubic's Gram matrix that hold each distinct entry once, and where each lands.

    An entry is a product of six factors. Sorted, they split into a low and a high term, which meet at the third.
    """
    factors = np.array(_monomials(dim, 3)).T.astype(np.uint8)
    count = len(factors)
    blocks = [(np.flatnonzero(factors[:, 2] == j), int((factors[:, 0] < j).sum())) for j in range(dim + 1)]
    row_start, filled = np.empty(count, np.intp), 0
    for rows, first in blocks:
        row_start[rows] = filled + (count - first) * np.arange(len(rows)) - first
        filled += (count - first) * len(rows)
    term = np.empty((dim + 1,) * 3, np.intp)
    term[tuple(factors.T)] = np.arange(count)
    six = np.sort(np.concatenate(np.broadcast_arrays(factors[:, None], factors[None]), axis=-1)).T
    return blocks, np.ascontiguousarray(row_start[term[tuple(six[:3])]] + term[tuple(six[3:])])


def _cubic_gram(terms: Array, dim: int) -> Array:
    """terms @ terms.T from its distinct entries, which in 10-D are a fifth of its triangle."""
    blocks, places = _moment_plan(dim)
    moments = np.concatenate([(terms[rows] @ terms[first:].T).ravel() for rows, first in blocks])
    return moments.take(places).T


def _powers(z: Array, degree: int) -> Array:
    """One row a term of a polynomial without cross terms."""
    dim = z.shape[1]
    terms = np.empty((1 + degree * dim, len(z)))
    terms[0], terms[1 : 1 + dim] = 1.0, z.T
    for row in range(1 + dim, len(terms), dim):
        np.multiply(terms[row - dim : row], terms[1 : 1 + dim], out=terms[row : row + dim])
    return terms


class Polynomial(Model):
    label = "PR"
    title = "Polynomial regression"

    def choose_settings(self) -> Fitted:
        """The richest polynomial with fewer terms than there are training points."""
        count, dim = self.training.count, self.training.dim
        for degree in (3, 2):
            if comb(dim + degree, degree) < count:
                return {"degree": degree, "cross_terms": 1}
        return {"degree": min(3, max(1, (count - 2) // dim)), "cross_terms": 0}

    def fit(self) -> None:
        from scipy.linalg.blas import dsyrk
        from scipy.linalg.lapack import dposv

        training = self.training
        self._degree, self._full = int(self.settings["degree"]), bool(self.settings["cross_terms"])
        terms = (_all_terms if self._full else _powers)(training.x, self._degree)
        large_cubic = self._full and self._degree == 3 and training.dim >= 8
        gram = _cubic_gram(terms, training.dim) if large_cubic else dsyrk(1.0, terms.T, trans=1, lower=1)
        np.einsum("ii->i", gram)[:] += RIDGE * training.count
        _, self._weights, failed = dposv(gram, terms @ training.y, lower=True, overwrite_a=True)
        if failed:
            self._weights = np.linalg.lstsq(terms.T, training.y)[0]
        if self._full:
            # As a tensor, the polynomial is evaluated without building its terms.
            tensor = np.zeros((training.dim + 1,) * self._degree)
            tensor[_monomials(training.dim, self._degree)] = self._weights
            self._tensor = tensor.reshape(-1, training.dim + 1)

    def predict_standard(self, z: Array) -> Array:
        if not self._full:
            return self._weights @ _powers(z, self._degree)
        factors = _with_ones(z)
        values = self._tensor @ factors
        if self._degree == 3:
            values = np.einsum("ijn,jn->in", values.reshape(len(factors), len(factors), len(z)), factors)
        return np.einsum("in,in->n", values, factors)

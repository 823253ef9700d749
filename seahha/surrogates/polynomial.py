"""Polynomial regression (paper, section 2.2.1)."""

from functools import cache
from itertools import combinations_with_replacement
from math import comb

import numpy as np
from scipy.linalg.lapack import dposv

from seahha.common import Array, Rows
from seahha.surrogates.model import Fitted, Model

RIDGE = 1e-10  # per training point; keeps repeated rows solvable


@cache
def _monomials(dim: int, degree: int, cross_terms: bool) -> Rows:
    """One column a term, listing its factors among (1, z_1, ..., z_dim)."""
    if cross_terms:
        return np.array(list(combinations_with_replacement(range(dim + 1), degree))).T
    powers = [[j] * power + [0] * (degree - power) for power in range(1, degree + 1) for j in range(1, dim + 1)]
    return np.array([[0] * degree, *powers]).T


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
        self._factors = _monomials(self.training.dim, int(self.settings["degree"]), bool(self.settings["cross_terms"]))
        terms = self._terms(self.training.x)
        gram = terms @ terms.T
        gram.flat[:: len(gram) + 1] += RIDGE * self.training.count
        _, self._weights, failed = dposv(gram, terms @ self.training.y, lower=True)
        if failed:
            self._weights = np.linalg.lstsq(terms.T, self.training.y)[0]

    def _terms(self, z: Array) -> Array:
        factors = np.ones((z.shape[1] + 1, len(z)))
        factors[1:] = z.T
        terms = factors[self._factors[0]]
        for rows in self._factors[1:]:
            terms *= factors[rows]
        return terms

    def predict_standard(self, z: Array) -> Array:
        return self._weights @ self._terms(z)

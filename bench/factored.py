"""The paper's method in NumPy without the ambient tensor, for order 4 and q = 2: our strongest NumPy peer.

It does the same arithmetic as a stored first stage in internal/tucker/factored. Group g has the modes 2g and 2g + 1.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from baseline import Array, Operator, Tucker, retract, unfold


class Group:
    """K = A (V ⊗ W) for one first-stage matrix, its derivative, and that derivative's adjoint."""

    def __init__(self, a: Array, v: Array, w: Array):
        self.rows = len(a)
        self.ranks = v.shape[1], w.shape[1]
        self.with_w = (a.reshape(-1, len(w)) @ w).reshape(self.rows, len(v), -1)
        self.with_v = v.T @ a.reshape(self.rows, len(v), len(w))
        self.k = (v.T @ self.with_w).reshape(self.rows, -1)

    def derivative(self, dv: Array, dw: Array) -> Array:
        return (dv.T @ self.with_w + self.with_v @ dw).reshape(self.rows, -1)

    def gradients(self, in_k: Array) -> list[Array]:
        in_k = in_k.reshape(self.rows, *self.ranks)
        return [np.tensordot(self.with_w, in_k, ([0, 2], [0, 2])), np.tensordot(self.with_v, in_k, ([0, 1], [0, 1]))]


class Point:
    """The operator at one Tucker tensor, whose first stage gives the matrix K₀ B K₁ᵀ."""

    def __init__(self, op: Operator, core: Array, factors: list[Array]):
        self.second, self.core, self.factors = op.second, core, factors
        self.left, self.right = Group(op.first[0], *factors[:2]), Group(op.first[1], *factors[2:])
        self.b = core.reshape(self.left.k.shape[1], -1)
        self.left_b = self.left.k @ self.b

    def measure(self) -> Array:
        return self.second.apply((self.left_b @ self.right.k.T).ravel())

    def derivative(self, dcore: Array, dfactors: list[Array]) -> Array:
        dleft_b = self.left.k @ dcore.reshape(self.b.shape) + self.left.derivative(*dfactors[:2]) @ self.b
        return self.second.apply((dleft_b @ self.right.k.T + self.left_b @ self.right.derivative(*dfactors[2:]).T).ravel())

    def gradient(self, residual: Array) -> Tucker:
        z = self.second.adjoint(residual).reshape(self.left.rows, -1)
        z_right = z @ self.right.k
        in_factors = self.left.gradients(z_right @ self.b.T) + self.right.gradients(z.T @ self.left_b)
        return (self.left.k.T @ z_right).reshape(self.core.shape), in_factors


def start(op: Operator, y: Array, rank: Sequence[int]) -> Tucker:
    """The truncated HOSVD of the back-projection, from partial traces of Aᵀ M A."""
    a, b = op.first
    z = op.second.adjoint(y).reshape(len(a), -1)
    factors: list[Array] = []
    for g, (matrix, m) in enumerate([(a, z @ (b @ b.T) @ z.T), (b, z.T @ (a @ a.T) @ z)]):
        rows = matrix.reshape(-1, *op.shape[2 * g : 2 * g + 2])
        weighted = (m @ matrix).reshape(rows.shape)
        for summed in ([0, 2], [0, 1]):
            vectors = np.linalg.eigh(np.tensordot(rows, weighted, (summed, summed)))[1]
            factors.append(vectors[:, ::-1][:, : rank[len(factors)]].copy())
    return (Group(a, *factors[:2]).k.T @ z @ Group(b, *factors[2:]).k).reshape(rank), factors


def rgd(op: Operator, y: Array, rank: Sequence[int], eta: float) -> Iterator[float]:
    """Block-weighted Riemannian gradient descent. It yields each iterate's residual."""
    core, factors = start(op, y, rank)
    while True:
        point = Point(op, core, factors)
        residual = point.measure() - y
        dcore, in_factors = point.gradient(residual)
        grams = [unfold(core, k) @ unfold(core, k).T for k in range(4)]
        dfactors = [(w - v @ (v.T @ w)) @ np.linalg.pinv(gram) for w, v, gram in zip(in_factors, factors, grams)]
        squares = np.array([np.sum(dcore**2)] + [np.sum((dv @ gram) * dv) for dv, gram in zip(dfactors, grams)])
        sizes = np.sqrt(squares + eta**2)
        weights = 5 * sizes / sizes.sum()
        dcore, dfactors = weights[0] * dcore, [w * dv for w, dv in zip(weights[1:], dfactors)]
        alpha = weights @ squares / np.sum(point.derivative(dcore, dfactors) ** 2)
        yield float(np.linalg.norm(residual))
        core, factors = retract(core, factors, -alpha * dcore, [-alpha * dv for dv in dfactors], True)

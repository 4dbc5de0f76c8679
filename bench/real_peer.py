"""The NumPy peer of the self-tuning method: a plainer version of the same recipe.

It minimises |L(X) - y|^2 + lam * (|B|^2 + sum_k tr U_k' Q_k U_k) over X = B x_k U_k, with the
data scaled to unit norm. It forms the ambient tensor.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import scipy.fft
from baseline import Array, Operator, hosvd, mode_product, multi_product, unfold

Score = Callable[[Array], float]


@dataclass
class Equations:
    normal: Callable[[Array], Array]  # L*L, scaled to keep norms on average
    back: Array  # L*y


@dataclass
class Model:
    core: Array
    factors: list[Array]
    lam: float
    smoothing: list[float]
    score: float = np.inf

    def full(self) -> Array:
        return multi_product(self.core, self.factors)


def dct(u: Array) -> Array:
    return scipy.fft.dct(u, axis=0, norm="ortho")


def idct(u: Array) -> Array:
    return scipy.fft.idct(u, axis=0, norm="ortho")


def dot(a: Sequence[Array], b: Sequence[Array]) -> float:
    return sum(np.vdot(x, y) for x, y in zip(a, b))


def roughness(n: int, mu: float) -> Array:
    """Q = I + mu * D'D (D takes differences) is diagonal in the DCT basis. Scaled so that Q^-1 has mean 1."""
    q = 1 + mu * (2 - 2 * np.cos(np.pi * np.arange(n) / n))
    return (q * np.mean(1 / q))[:, None]


def balance(core: Array, factors: list[Array], q: list[Array]) -> tuple[Array, list[Array]]:
    """Splits the same tensor between core and factors at the least penalty, and drops dead columns."""
    factors = list(factors)
    for k in [*range(core.ndim)] * 2:
        r = np.linalg.qr(np.sqrt(q[k]) * dct(factors[k]))[1]
        w, s, _ = np.linalg.svd(r @ unfold(core, k), full_matrices=False)
        w, root = w[:, s > 1e-4 * s[0]], np.sqrt(s[s > 1e-4 * s[0]])
        factors[k] = factors[k] @ np.linalg.solve(r, w * root)
        core = mode_product(core, (w / root).T @ r, k)
    return core, factors


def precondition(g: list[Array], core: Array, factors: list[Array], lam: float, q: list[Array]) -> list[Array]:
    """Solves each block's equations as if L*L were the identity."""
    grams, out = [u.T @ u for u in factors], []
    for k in range(core.ndim):
        e, w = np.linalg.eigh(unfold(multi_product(core, grams, skip=k), k) @ unfold(core, k).T)
        out.append(idct(dct(g[k] @ w) / (e + lam * q[k])) @ w.T)
    values, bases = zip(*map(np.linalg.eigh, grams))
    inside = multi_product(g[-1], [w.T for w in bases]) / (reduce(np.multiply.outer, values) + lam)
    return [*out, multi_product(inside, bases)]


def fit(eq: Equations, model: Model, steps: int) -> Model:
    """Preconditioned conjugate gradients on the factors, then the core."""
    q = [roughness(len(u), mu) for u, mu in zip(model.factors, model.smoothing)]
    (core, factors), lam, last = balance(model.core, model.factors, q), model.lam, None

    def penalty(blocks: list[Array]) -> list[Array]:
        return [lam * idct(qk * dct(u)) for qk, u in zip(q, blocks)] + [lam * blocks[-1]]

    for _ in range(steps):
        ambient = eq.normal(multi_product(core, factors)) - eq.back
        partial = [multi_product(ambient, [u.T for u in factors], skip=k) for k in range(core.ndim)]
        g = [unfold(x, k) @ unfold(core, k).T for k, x in enumerate(partial)] + [mode_product(partial[0], factors[0].T, 0)]
        g = [a + b for a, b in zip(g, penalty([*factors, core]))]
        z = h = precondition(g, core, factors, lam, q)
        if last:
            beta = max(0, (dot(g, h) - dot(g, last[0])) / last[2])
            mixed = [a + beta * b for a, b in zip(h, last[1])]
            z = mixed if dot(mixed, g) > 0 else h
        last = h, z, dot(g, h)
        plain, moved = core, z[-1]
        for k, u in enumerate(factors):
            moved = mode_product(moved, u, k) + mode_product(plain, z[k], k)
            if k < core.ndim - 1:
                plain = mode_product(plain, u, k)
        alpha = dot(g, z) / (np.vdot(moved, eq.normal(moved)) + dot(z, penalty(z)))
        factors, core = [u - alpha * x for u, x in zip(factors, z)], core - alpha * z[-1]
    return replace(model, core=core, factors=factors)


def grow(eq: Equations, model: Model, most: int, columns: int = 4) -> Model:
    """Adds the gradient's leading directions to each factor, and steps on the enlarged core."""
    g = eq.back - eq.normal(model.full())
    bases, wider = [np.linalg.qr(u)[0] for u in model.factors], []
    for k, v in enumerate(bases):
        near, far = unfold(multi_product(g, [x.T for x in bases], skip=k), k), unfold(g, k)
        both = np.hstack([near, np.sqrt(0.1 * near.shape[1] / far.shape[1]) * far])
        room = min(columns, min(most, len(v), far.shape[1]) - v.shape[1])
        if len(v) > both.shape[1]:
            leading = np.linalg.svd(both - v @ (v.T @ both), full_matrices=False)[0]
        else:
            gram = both @ both.T
            gram -= v @ (v.T @ gram)
            leading = np.linalg.eigh(gram - (gram @ v) @ v.T)[1][:, ::-1]
        wider.append(np.hstack([v, leading[:, :room]]))
    core = multi_product(g, [w.T for w in wider])
    change = multi_product(core, wider)
    core *= np.vdot(core, core) / np.vdot(change, eq.normal(change))
    core[tuple(map(slice, model.core.shape))] += multi_product(model.core, [v.T @ u for v, u in zip(bases, model.factors)])
    return replace(model, core=core, factors=wider)


def descend(eq: Equations, score: Score, smoothing: list[float], most: int) -> Model:
    """Halves the penalty and grows the rank until the held-out error has three times failed to fall."""
    best = model = Model(*hosvd(eq.back, [1] * eq.back.ndim, gram=max(eq.back.shape) < 500), 3e-2, smoothing)
    misses = 0
    while misses < 3 and model.lam > 1e-8:
        model = fit(eq, fit(eq, grow(eq, model, most), 10), 10)
        model.score = score(model.full())
        misses = 0 if model.score < 0.998 * best.score else misses + 1
        best, model = min(best, model, key=lambda m: m.score), replace(model, lam=model.lam / 2)
    return best


def tune(training: Equations, whole: Equations, score: Score, most: int = 48) -> Model:
    """Descends with no smoothing, tries each mode's smoothing, descends again, then fits all the data."""
    shape = whole.back.shape
    best = descend(training, score, [0.0] * len(shape), most)
    for k in (k for k, n in enumerate(shape) if n >= 8):
        for mu in (10, 100, 1000):
            trial = fit(training, replace(best, smoothing=[*best.smoothing[:k], mu, *best.smoothing[k + 1 :]]), 15)
            trial.score = score(trial.full())
            if trial.score > 0.997 * best.score:
                break
            best = trial
    if any(best.smoothing):
        best = min(best, descend(training, score, best.smoothing, most), key=lambda m: m.score)
    return fit(whole, fit(whole, best, 10), 10)


def gap_extents(seen: Array) -> list[int]:
    """How far a gap reaches in each mode: the correlation length of the mask."""
    extents = []
    for k, n in enumerate(seen.shape):
        u, reach = unfold(seen - seen.mean(), k), 1.0
        for lag in range(1, n):
            correlation = np.mean(u[lag:] * u[:-lag]) / np.mean(u * u)
            if correlation < 0.1:
                break
            reach += 2 * correlation
        extents.append(min(n, round(reach)))
    return extents


def complete(x: Array, seed: int = 0) -> tuple[Array, Model]:
    """Fills the NaN of x. A tenth of the known entries is held out, in boxes shaped like the gaps."""
    seen, y = ~np.isnan(x), np.nan_to_num(x)
    unit = np.linalg.norm(y) / np.sqrt(seen.mean())
    y = y / unit
    boxes = [np.arange(n) // extent for n, extent in zip(x.shape, gap_extents(seen))]
    held = seen & (np.random.default_rng(seed).random([box[-1] + 1 for box in boxes]) < 0.1)[np.ix_(*boxes)]

    def using(mask: Array) -> Equations:
        weight = mask / mask.mean()
        return Equations(lambda t: weight * t, weight * y)

    model = tune(using(seen & ~held), using(seen), lambda t: np.linalg.norm((t - y)[held]) / np.linalg.norm(y[held]))
    return unit * model.full(), model


def recover(op: Operator, y: Array, seed: int = 0) -> tuple[Array, Model]:
    """The same for any operator: a tenth of the measurements is held out."""
    unit = np.linalg.norm(y)
    y, held = y / unit, np.random.default_rng(seed).random(y.size) < 0.1

    def using(mask: Array) -> Equations:
        weight = mask / mask.mean()
        return Equations(lambda t: op.adjoint(weight * op.apply(t)), op.adjoint(weight * y))

    model = tune(using(~held), using(np.ones(y.size)), lambda t: np.linalg.norm((op.apply(t) - y)[held]) / np.linalg.norm(y[held]))
    return unit * model.full(), model

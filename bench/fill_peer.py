"""The NumPy peer of fill: a plainer version of the same recipe, with one set of weights and no use of time's cycles.

It blends interpolation, the self-tuning Tucker fit and a Gaussian field. It must be told which mode holds the variables.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import real_peer
import scipy.fft
import scipy.ndimage
import scipy.optimize
from baseline import Array, mode_product, unfold


def other_modes(x: Array, k: int) -> tuple[int, ...]:
    return tuple(j for j in range(x.ndim) if j != k)


def hold_out(known: Array, rng: np.random.Generator) -> Array:
    """About a tenth of the known entries, found by shifting the real gaps onto them."""
    extents, held = real_peer.gap_extents(known), np.zeros_like(known)
    boxes = [np.arange(n) // (e if e in (1, n) else 4 * e) for n, e in zip(known.shape, extents)]
    for _ in range(40):
        shifted = known & np.roll(~known, [rng.integers(n) for n in known.shape], range(known.ndim))
        chance = 0.03 * known.sum() / max(1, shifted.sum())
        more = held | shifted & (rng.random([box[-1] + 1 for box in boxes]) < chance)[np.ix_(*boxes)]
        held = more if more.sum() < 0.25 * known.sum() else held
        if held.sum() > 0.1 * known.sum():
            break
    return held


def interpolated(x: Array) -> Array:
    """Slice means, plus straight lines along the mode whose neighbours agree most."""
    means = np.full(x.shape, np.nanmean(x))
    for k in (k for k in np.argsort(x.shape) if x.size >= 50 * x.shape[k]):
        means = means + np.nan_to_num(np.nanmean(x - means, other_modes(x, k), keepdims=True))
    rest = x - means
    steps = [np.nan_to_num(np.nanmean(np.diff(rest, axis=k) ** 2), nan=np.inf) if n > 5 else np.inf for k, n in enumerate(x.shape)]
    if min(steps) > np.nanvar(rest):
        return np.where(np.isnan(x), means, x)

    def line(fibre: Array) -> Array:
        at = np.flatnonzero(~np.isnan(fibre))
        return np.interp(np.arange(fibre.size), at, fibre[at]) if at.size else np.zeros(fibre.size)

    return means + np.apply_along_axis(line, int(np.argmin(steps)), rest)


@dataclass
class Field:
    """A Gaussian tensor whose coefficients in one orthonormal basis a mode are independent.

    A short mode learns its basis. A long one has None, for the cosine basis.
    """

    bases: list[Array | None]
    variances: Array

    def coefficients(self, x: Array) -> Array:
        for k, u in enumerate(self.bases):
            x = scipy.fft.dct(x, axis=k, norm="ortho") if u is None else mode_product(x, u.T, k)
        return x

    def entries(self, c: Array) -> Array:
        for k, u in enumerate(self.bases):
            c = scipy.fft.idct(c, axis=k, norm="ortho") if u is None else mode_product(c, u, k)
        return c

    def precision(self, x: Array) -> Array:
        return self.entries(self.coefficients(x) / self.variances)

    def conditioned(self, x: Array, gaps: Array, centre: Array | float, steps: int) -> Array:
        """Moves the gaps of x to their likeliest values, by conjugate gradients."""
        residual = -self.precision(x - centre) * gaps
        direction, size = residual, np.vdot(residual, residual)
        for _ in range(steps):
            image = self.precision(direction) * gaps
            alpha = size / np.vdot(direction, image)
            x, residual, last = x + alpha * direction, residual - alpha * image, size
            size = np.vdot(residual, residual)
            direction = residual + size / last * direction
        return x

    def sample(self, x: Array, gaps: Array, rng: np.random.Generator) -> Array:
        """One draw of the gaps, given the known entries."""
        return self.conditioned(x, gaps, self.entries(np.sqrt(self.variances) * rng.standard_normal(x.shape)), 12)

    def surprise(self, x: Array) -> Array:
        """How far each entry lies from what all the others predict, up to one factor."""
        return np.abs(self.precision(x))


def field_of(x: Array) -> Field:
    """Each mode's singular vectors, and the mean square of the coefficients in bins that widen by 1.4."""
    bases = [np.linalg.eigh(unfold(x, k) @ unfold(x, k).T)[1][:, ::-1] if x.size >= 8 * n * n else None for k, n in enumerate(x.shape)]
    edges = [np.unique(np.r_[0, np.round(1.4 ** np.arange(np.log(n) / np.log(1.4))), n].astype(int)) for n in x.shape]
    sums, counts = Field(bases, x).coefficients(x) ** 2, np.ones(x.shape)
    for k, e in enumerate(edges):
        sums, counts = np.add.reduceat(sums, e[:-1], k), np.add.reduceat(counts, e[:-1], k)
    nearby = np.exp(scipy.ndimage.uniform_filter(np.log(sums / counts + 1e-12), 3, mode="nearest"))
    variances = (sums + 4 * nearby) / (counts + 4) + 1e-9
    for k, e in enumerate(edges):
        variances = np.repeat(variances, np.diff(e), k)
    return Field(bases, variances)


def learn(x: Array, start: Array, rng: np.random.Generator) -> tuple[Array, Field]:
    """Stochastic EM: estimate the field from a completed tensor, draw the gaps anew, and repeat."""
    gaps = np.isnan(x)
    drawn = start = np.where(gaps, start, x)
    for _ in range(8):
        field = field_of(drawn)
        drawn = field.sample(drawn, gaps, rng)
    return field.conditioned(start, gaps, 0, 30), field


def tucker(x: Array, judge: Array, model: real_peer.Model | None) -> tuple[Array, real_peer.Model]:
    """The self-tuning fit, tuned on the entries of judge. Slices with no known entry are interpolated."""
    known = ~np.isnan(x)
    unit, weight, empty = np.sqrt(x.size), known / known.mean(), np.zeros_like(known)
    for k in range(x.ndim):
        empty |= ~known.any(other_modes(x, k), keepdims=True)
    equations = real_peer.Equations(lambda t: weight * t, weight * np.nan_to_num(x) / unit)
    if model:
        model = real_peer.fit(equations, real_peer.fit(equations, model, 10), 10)
    else:
        model = real_peer.tune(equations, equations, lambda t: np.nanmean(np.abs(unit * t - judge)[~empty]) if np.isfinite(judge[~empty]).any() else 0)
    fit = np.where(known, x, unit * model.full())
    return (interpolated(np.where(empty, np.nan, fit)) if empty.any() else fit), model


@dataclass
class Scale:
    """Takes square roots or not, and gives each variable mean 0 and spread 1."""

    root: bool
    mean: Array | float = 0
    spread: Array | float = 1

    def to(self, x: Array) -> Array:
        return ((np.sqrt(x) if self.root else x) - self.mean) / self.spread

    def back(self, y: Array) -> Array:
        x = y * self.spread + self.mean
        return np.maximum(x, 0) ** 2 if self.root else x


def scale_of(x: Array, root: bool, variables: int | None) -> Scale:
    y, over = Scale(root).to(x), None if variables is None else other_modes(x, variables)
    return Scale(root, np.nanmean(y, over, keepdims=True), np.nanstd(y, over, keepdims=True) + 1e-300)


def outliers(x: Array, rng: np.random.Generator) -> Array:
    """Known entries far from what the others predict. Huge ones go first, or they would get a basis vector each."""
    low, high = np.nanpercentile(x, [2, 98])
    huge = np.abs(x - (low + high) / 2) > 1.5 * (high - low)
    rest = np.where(huge, np.nan, x)
    filled, field = learn(rest, interpolated(rest), rng)
    surprise = np.where(np.isnan(rest), np.nan, field.surprise(filled))
    return huge | (surprise > 12 * np.nanmedian(surprise))


@dataclass
class Filled:
    values: Array
    low: Array
    high: Array
    weights: Array  # of interpolation, Tucker, the field from Tucker, the field from interpolation
    estimate: float  # the held-out RMSE, in the data's units


def fill(x: Array, variables: int | None = None, seed: int = 0) -> Filled:
    """Fills the NaN of x, with 90% intervals. The slices of the mode `variables` may be in different units."""
    rng = np.random.default_rng(seed)
    held, plain = hold_out(~np.isnan(x), rng), scale_of(x, False, variables)
    over = None if variables is None else other_modes(x, variables)
    least = np.where(np.nanmin(x, over, keepdims=True) >= 0, 0, -np.inf)

    def miss(data: Array, root: bool) -> float:
        scale = scale_of(data, root, variables)
        y = scale.to(np.where(held, np.nan, data))
        return np.abs(plain.to(scale.back(learn(y, interpolated(y), rng)[0])) - plain.to(x))[held & ~suspect].mean()

    suspect = outliers(plain.to(x), rng)
    cleaned, best = np.where(suspect, np.nan, x), miss(x, False)
    data, best = (cleaned, better) if suspect.any() and (better := miss(cleaned, False)) < 0.8 * best else (x, best)
    scale = scale_of(data, bool(np.nanmin(x) >= 0 and miss(data, True) < 0.97 * best), variables)
    y, held = scale.to(data), held & ~np.isnan(data)

    def candidates(y: Array, judge: Array, model: real_peer.Model | None) -> tuple[Array, Field, real_peer.Model]:
        line, (fit, model) = interpolated(y), tucker(y, judge, model)
        refined, field = learn(y, fit, rng)
        return np.stack([line, fit, refined, learn(y, line, rng)[0]], -1), field, model

    def spread(field: Field, centre: Array, gaps: Array) -> Array:
        squares = np.mean([(field.sample(centre, gaps, rng) - centre) ** 2 for _ in range(16)], 0)
        return np.sqrt(0.75 * squares + 0.25 * squares[gaps].mean())

    training = np.where(held, np.nan, y)
    tried, field, model = candidates(training, np.where(held, y, np.nan), None)
    misses = plain.to(np.stack([scale.back(c) for c in np.moveaxis(tried, -1, 0)]))[:, held].T - plain.to(data)[held, None]
    weights = scipy.optimize.nnls(np.vstack([misses / np.linalg.norm(misses), np.full(4, 10)]), np.r_[np.zeros(len(misses)), 10])[0]
    weights /= weights.sum()
    blend = tried @ weights
    reach = np.quantile((np.abs(blend - y) / spread(field, blend, np.isnan(training)))[held], 0.9)
    estimate = float(np.sqrt(np.mean((scale.back(blend) - data)[held] ** 2)))

    final, field, _ = candidates(y, y, replace(model))
    blend = final @ weights
    half = reach * spread(field, blend, np.isnan(y))
    values, low, high = (np.where(np.isnan(x), np.maximum(scale.back(v), least), x) for v in (blend, blend - half, blend + half))
    return Filled(values, low, high, weights, estimate)

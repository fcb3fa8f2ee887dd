"""Non-negative sequences with geometric tails, so that no infinite sum is ever cut short."""

import math
from dataclasses import dataclass

import numpy as np

from riskcore.numerics import TINY, Array
from riskcore.numerics.piecewise import recurrence


@dataclass(frozen=True)
class Sequence:
    """`head`, and from there on the sum of weights times ratios ** (0, 1, 2, ...)."""

    head: Array
    weights: Array
    ratios: Array

    def first(self, count: int, tilt: float = 0.0) -> Array:
        """The first terms a(k), each times exp(tilt k)."""
        head, k = self.head[:count], np.arange(count)
        tail = np.zeros(count - len(head))
        with np.errstate(divide="ignore", over="ignore"):
            for weight, ratio in zip(self.weights, self.ratios, strict=True):
                decay = k[: len(tail)] * math.log(ratio)
                tail += np.exp(np.log(weight) + decay + tilt * k[len(head) :])
            if tilt:
                head = np.exp(np.log(head) + tilt * k[: len(head)])
        return np.append(head, tail)

    def shifted(self, by: int = 1, times: float = 1.0) -> "Sequence":
        """k -> times a(k + by)."""
        weights = self.weights * self.ratios ** max(by - len(self.head), 0)
        return Sequence(times * self.head[by:], times * weights, self.ratios)

    def summed(self, factor: float = 1.0) -> "Sequence":
        """k -> the sum of factor ** i a(k + i) over i >= 0."""
        weights = self.weights / (1 - factor * self.ratios)
        terms = np.append(weights.sum(), self.head[::-1])
        head = recurrence(np.full(len(self.head), factor), terms)[:0:-1]
        return Sequence(head, weights, self.ratios)

    def transform(self, tilt: float = 0.0) -> float:
        """The sum of a(k) exp(tilt k); infinite if it diverges."""
        growth = np.log(self.ratios) + tilt
        if (growth >= 0).any():
            return math.inf
        with np.errstate(over="ignore", divide="ignore"):
            tails = np.exp(np.log(self.weights) + tilt * len(self.head)) / -np.expm1(growth)
            return float(self.first(len(self.head), tilt).sum() + tails.sum())

    def convolve(self, values: Array) -> Array:
        """n -> the sum of a(k) values[n - k] over k <= n."""
        count, start = len(values), len(self.head)
        total = np.convolve(values, self.head[:count])[:count] if start else np.zeros(count)
        if count > start:
            for weight, ratio in zip(self.weights, self.ratios, strict=True):
                factors = np.full(count - start - 1, ratio)
                total[start:] += weight * recurrence(factors, values[: count - start])
        return total


def renewal(kernel: Array, forcing: Array) -> Array:
    """Solve y(n) = forcing(n) + the sum of kernel[j - 1] y(n - j) over j >= 1, column by column."""
    present = np.flatnonzero(kernel[: len(forcing)] > TINY)
    width = present[-1] + 1 if present.size else 0
    backwards, y = kernel[:width][::-1].copy(), np.array(forcing, dtype=float, order="F")
    for n in range(1, len(y) if width else 0):
        y[n] += backwards @ y[n - width : n] if n >= width else backwards[-n:] @ y[:n]
    return y

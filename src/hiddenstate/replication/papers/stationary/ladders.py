"""Quantities along a ladder that both stationary papers judge. Each list has a value for a rung."""

from collections.abc import Sequence

from hiddenstate.core.arrays import Array
from hiddenstate.replication.toolkit import Estimate, means


def ratios(numerators: Sequence[Estimate], denominators: Sequence[Estimate]) -> list[Estimate]:
    """Of estimates from the same replicates."""
    return [top.over(bottom) for top, bottom in zip(numerators, denominators, strict=True)]


def shape_ratios(sizes: Array, squares: Array) -> list[Estimate]:
    """E|e| ÷ √(E e²), from each replicate's |e| and e². It is √(2/π) for a centred normal law."""
    root_mean_squares = [square.power(0.5) for square in means(squares)]
    return ratios(means(sizes), root_mean_squares)

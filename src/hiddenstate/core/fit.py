"""The result of fitting a model to a series."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

Model = TypeVar("Model")


@dataclass(frozen=True)
class Fit(Generic[Model]):
    """A fitted model. `standard_errors` has an entry for each parameter that was estimated."""

    model: Model
    standard_errors: Mapping[str, float]
    loglikelihood: float
    n_observations: int
    method: str
    warnings: tuple[str, ...]

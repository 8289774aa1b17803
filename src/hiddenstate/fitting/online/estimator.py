"""The online estimator as an object that takes observations as they come, and can be saved."""

import copy
import os
from collections.abc import Callable, Mapping
from typing import ClassVar, Self

from numpy.typing import ArrayLike

from hiddenstate.fitting.family import ModelFamily
from hiddenstate.fitting.online.clock import read, read_one
from hiddenstate.fitting.online.estimate import OnlineEstimate, Reporter
from hiddenstate.fitting.online.progress import StreamProgress
from hiddenstate.fitting.online.stored import read_state, restore, write_state


class Estimator:
    """For any family. A subclass lists its models, and is made as `(model, fixed, integrated)`."""

    _MODELS: ClassVar[tuple[type, ...]]

    def __init__(self, family: ModelFamily, fixed: Mapping[str, float] | None) -> None:
        self._family, self._fixed = family, family.resolve(fixed)
        if not family.free(self._fixed):
            raise ValueError("every parameter is fixed: use the model's filter instead")
        self._progress = StreamProgress(family, family.pinned(self._fixed))
        self._report = Reporter(family, self._fixed)

    def update(self, x: ArrayLike, times: ArrayLike | None = None) -> OnlineEstimate | None:
        """Take in one observation or several, where NaN is a gap. A refused call changes nothing.

        `times` are numbers or dates, which count in days. They default to the index of a Series,
        or else to steps of 1. For HiddenAR, a step that they skip is a gap, between calls too. The
        result is None for the first 49, and until the values vary.
        """
        progress = self._progress
        if one := read_one(x, times, progress.clock, self._family):
            value, step, clock = one
            self._check_repeats(step == 0)
            progress.take_one(value, step)
        else:
            values, steps, clock = read(x, times, progress.clock, self._family)
            self._check_repeats(bool((steps == 0).any()))
            # The work is done on a copy, so that an error or an interrupt midway loses nothing.
            progress = copy.deepcopy(progress, {id(self._family): self._family})
            progress.take(values, steps)
        progress.clock = clock
        self._progress = progress
        return self._report.estimate(progress)

    @property
    def estimate(self) -> OnlineEstimate | None:
        """What the last `update` returned."""
        return self._report.estimate(self._progress)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole state as JSON, so that `load` resumes exactly."""
        setup = {"model": self._family.model_type.__name__, "integrated": self._family.cumulative}
        write_state(path, {**setup, "fixed": self._fixed}, self._progress)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        try:
            content = read_state(path)
            model = {known.__name__: known for known in cls._MODELS}[content["model"]]
            make: Callable[..., Self] = cls
            loaded = make(model, fixed=content["fixed"], integrated=content["integrated"])
            restore(loaded._progress, content)
            if estimate := loaded.estimate:
                model(**vars(estimate.model))  # Values that make no valid model are damage too.
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
            raise ValueError(f"{path} is not an online state that can be opened: {error}") from None
        return loaded

    def __copy__(self) -> Self:
        """The state changes in place, so a copy that shared it would be no snapshot."""
        return copy.deepcopy(self)

    def _check_repeats(self, repeated: bool) -> None:
        if repeated and self._fixed.get("noise_var") == 0:
            raise ValueError("a time is repeated, which needs noise, but noise_var is fixed at 0")

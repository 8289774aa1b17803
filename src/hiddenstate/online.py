"""The online estimator, bound to the two stationary models."""

from collections.abc import Mapping

from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.ergodic_ou import family as ou
from hiddenstate.fitting.online.estimator import Estimator
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.hidden_ar import family as ar


class OnlineEstimator(Estimator):
    """Parameters and state after each observation, in constant time and memory after the first 400.

    `model` is `HiddenAR` or `HiddenOU`. `fixed` and `integrated` are as in their `fit`.
    """

    _MODELS = (HiddenAR, HiddenOU)

    def __init__(
        self,
        model: type = HiddenAR,
        *,
        fixed: Mapping[str, float] | None = None,
        integrated: bool = False,
    ) -> None:
        if model not in self._MODELS or (integrated and model is HiddenAR):
            raise ValueError("model is the class HiddenAR or HiddenOU; only HiddenOU is integrated")
        family = ar.family_of(model) if model is HiddenAR else ou.family_of(model, integrated)
        super().__init__(family, fixed)

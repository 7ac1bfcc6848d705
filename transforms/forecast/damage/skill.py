"""Whether a model is worth using: its scores on stretches of road that it has not seen, beside the plain rate's."""

from typing import Any

import numpy as np
import pandas as pd

from transforms.analysis.bootstrap import critical_value
from transforms.base.frames import Booleans, Floats, Integers

FOLDS = 5
FEWEST_STRETCHES = 10
FEWEST_CASES = 10
"""Segments with the outcome, and segments without."""


def folds_of(stretch: Integers) -> Booleans:
    """As (fold, segment): whether it is left out."""
    fold = np.random.default_rng(0).permutation(stretch.max() + 1) % FOLDS
    return fold[stretch] == np.arange(FOLDS)[:, None]


def is_enough(happened: Booleans, stretch: Integers) -> bool:
    return len(np.unique(stretch)) >= FEWEST_STRETCHES and min(happened.sum(), (~happened).sum()) >= FEWEST_CASES


def skill_of(happened: Booleans, stretch: Integers, chance: Floats | None) -> dict[str, Any]:
    """A row of `damage_model_skill`. `chance` is that of each segment while it was left out, if a model was fitted."""
    rate = happened.mean() if len(happened) else np.nan
    stretches = len(np.unique(stretch))
    counts = {"segments": len(happened), "cases": happened.sum(), "stretches": stretches, "plain_rate": rate}
    if chance is None or not is_enough(happened, stretch):
        scores = dict.fromkeys(("brier", "plain_brier", "gain_low", "auc", "plain_auc"), np.nan)
        return counts | scores | {"skip_reason": "too_little_survey"}
    error, plain_error = (chance - happened) ** 2, (rate - happened) ** 2
    gain = plain_error - error
    # By luck alone a useless model is a little better now and then, so the whole interval must be.
    standard_error = np.sqrt((np.bincount(stretch, gain - gain.mean()) ** 2).sum() * stretches / (stretches - 1))
    gain_low = round(gain.mean() - float(critical_value(np.array(stretches))) * standard_error / len(gain), 6)
    return counts | {
        "brier": error.mean(),
        "plain_brier": plain_error.mean(),
        "gain_low": gain_low,
        "auc": _area_under_roc(happened, chance),
        "plain_auc": 0.5,
        "skip_reason": None if gain_low > 0 else "no_better_than_plain_rate",
    }


def clustering(happened: Booleans, stretch: Integers, chance: Floats) -> float:
    """How many times more a stretch's damage varies than if its segments were damaged independently."""
    independent = (chance * (1 - chance)).sum()
    found = (np.bincount(stretch, happened - chance) ** 2).sum()
    return float(np.clip(found / max(independent, 1e-9), 1, np.bincount(stretch).max()))


def _area_under_roc(happened: Booleans, chance: Floats) -> float:
    cases, others = happened.sum(), (~happened).sum()
    place = pd.Series(chance.round(6)).rank().to_numpy()
    return float((place[happened].sum() - cases * (cases + 1) / 2) / (cases * others))

"""A learnt model as the text of its file, for people to read and for another study to use."""

import json
from typing import Any

from transforms.forecast.damage.terms import MEANINGS
from transforms.settings.forecast import DamageModel

_HEAD = """\
# A model of road damage, learnt by Ekijo. A study uses it with model = "FILE" in its [forecast].
#   score = Σ coefficient × term;  chance = 1 / (1 + exp(threshold - score))
"""
_REMARKS = {
    "method": "by which PL, H1 and H2 were judged",
    "segment_m": "the chances are for a segment of this length",
    "damage_threshold": "for a rank of small or more",
    "large_threshold": "for the rank large",
    "ground_sd": "error of the score that the survey's own ground had",
    "model_sd": "error of the score that comes from the fit",
    "clustering": "variance of a stretch's damage, over that of independent segments",
}


def model_text(model: DamageModel) -> str:
    keys = model.model_dump(exclude={"terms"}, exclude_none=True)
    lines = [_HEAD, *(_line(key, value) for key, value in keys.items())]
    for name, term in model.terms.items():
        lines += [f"\n[terms.{name}]  # {MEANINGS[name]}", *(_line(key, value) for key, value in term)]
    return "\n".join(lines) + "\n"


def _line(key: str, value: Any) -> str:
    written = json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")  # then JSON's texts are TOML's too
    return f"{key} = {written}" + (f"  # {_REMARKS[key]}" if key in _REMARKS else "")

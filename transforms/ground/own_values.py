"""The engineer's own water table, factor on N and ages to leave out, in place of what the logs say."""

import re

import pandas as pd

from transforms.ground.layers import by_name
from transforms.ground.logs import Logs
from transforms.settings.ground import setting_key
from transforms.settings.scenario import Judgement
from transforms.sources.columns import N_VALUE, WATER_TABLE

_BETWEEN_AGES = re.compile("[/~〜・、,-]")
_PART_OF_AN_AGE = re.compile(r"^(?:第四紀|[新古]第三紀)(?=.+世)|\(?[前中後]期\)?")


def with_own_values(logs: Logs, judgement: Judgement) -> Logs:
    """Borings gain `logged_water_table_m`, tests `logged_n_value`, and with `skip_ages` layers `is_skipped_age`."""
    borings, layers, tests, _ = logs
    is_measured = borings["water_table_source"] == "measured"
    borings = borings.assign(logged_water_table_m=borings["water_table_m"].where(is_measured))
    if judgement.water_table_m is not None:
        borings = borings.assign(water_table_m=judgement.water_table_m, water_table_source="setting")
    if change_m := judgement.water_table_change_m:
        borings["water_table_m"] = (borings["water_table_m"] + change_m).round(6).clip(0, WATER_TABLE.maximum)
    tests = tests.assign(logged_n_value=tests["n_value"])
    if judgement.n_factor is not None:
        tests["n_value"] = (tests["n_value"] * judgement.n_factor).round(9).clip(upper=N_VALUE.maximum)
    if judgement.skip_ages:
        skipped = {setting_key(age) for age in judgement.skip_ages}
        is_skipped = by_name(layers["age"], lambda age: all(names & skipped for names in _ages_in(age)), False)
        layers = layers.assign(is_skipped_age=is_skipped)
    return logs._replace(borings=borings, layers=layers, tests=tests)


def logged_ages(layers: pd.DataFrame) -> set[str]:
    """As keys, every name by which `skip_ages` can mean an age of these layers."""
    return {name for age in layers["age"].dropna().unique() for names in _ages_in(age) for name in names}


def _ages_in(logged: str) -> list[set[str]]:
    """The names of each age in a list or a range. 第四紀後期更新世 also goes by 更新世."""
    whole = setting_key(logged)
    return [{whole, part, _PART_OF_AN_AGE.sub("", part)} for part in _BETWEEN_AGES.split(whole)]

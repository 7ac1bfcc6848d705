"""The analysis stage: from the overlay to correlations and damage rates."""

import pandas as pd

from transforms.analysis.bootstrap import kept_weights
from transforms.analysis.columns import CORRELATION_COLUMNS, RATE_COLUMNS
from transforms.analysis.correlations import correlate
from transforms.analysis.rates import rates_by_class
from transforms.analysis.sample import SAMPLED_COLUMNS, surveyed_sample
from transforms.base.batches import OnceEach, each_afresh
from transforms.base.columns import Column
from transforms.base.frames import Tables, empty_frame, typed_frame
from transforms.settings.study import AnalysisSettings

ANALYSIS_READS = {"segment_overlay": SAMPLED_COLUMNS}


def analyse_damage(
    segment_overlay: pd.DataFrame, analysis_settings: AnalysisSettings, once_each: OnceEach = each_afresh
) -> Tables:
    sample = surveyed_sample(segment_overlay, analysis_settings.stretch_m)
    weights = kept_weights(sample["stretch"].nunique(), once_each)
    correlations, rates = [], []
    for scenario, segments in sample.groupby("scenario"):
        for district, group in [(None, segments), *segments.groupby("district")]:
            correlations.append(correlate(group, weights).assign(scenario=scenario, district=district))
        rates += [rows.assign(scenario=scenario) for rows in rates_by_class(segments, weights)]
    return {"correlations": _table(correlations, CORRELATION_COLUMNS), "damage_rates": _table(rates, RATE_COLUMNS)}


def _table(parts: list[pd.DataFrame], columns: tuple[Column, ...]) -> pd.DataFrame:
    return typed_frame(pd.concat(parts, ignore_index=True), columns) if parts else empty_frame(columns)

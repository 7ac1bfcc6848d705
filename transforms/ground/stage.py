"""The stage that turns linked records into described ground."""

import numpy as np
import pandas as pd

from transforms.base.findings import join_findings, old_findings_for
from transforms.base.frames import Tables, typed_frame
from transforms.ground import columns
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.ground.layers import describe_layers
from transforms.ground.logs import in_log_order, layer_at, sample_middles
from transforms.ground.samples import AT_MOST, contradictions
from transforms.settings.ground import GroundSettings


def describe_ground(
    sites: pd.DataFrame,
    layers: pd.DataFrame,
    tests: pd.DataFrame,
    samples: pd.DataFrame,
    ground_settings: GroundSettings,
) -> Tables:
    borings = sites.sort_values("boring_id", ignore_index=True)
    borings = borings.assign(
        water_table_m=borings["water_table_m"].fillna(ground_settings.default_water_table_m),
        water_table_source=np.where(borings["water_table_m"].isna(), "default", "measured"),
    )
    layers = in_log_order(layers.rename(columns={"stratum": "logged_stratum"}), borings["boring_id"], "bottom_m")
    tests = in_log_order(tests, borings["boring_id"], "depth_m")
    samples = in_log_order(samples, borings["boring_id"], "top_m")
    layers = describe_layers(layers, samples, ground_settings)
    return {
        "borings": typed_frame(borings, columns.BORING_COLUMNS),
        "soil_layers": typed_frame(layers, columns.LAYER_COLUMNS),
        "spt_tests": typed_frame(tests, columns.SPT_COLUMNS),
        "soil_tests": typed_frame(samples, columns.SAMPLE_COLUMNS),
        "findings": join_findings(
            [
                _default_water(borings, ground_settings),
                *_doubtful_names(layers),
                _samples_in_no_layer(layers, samples),
                *_impossible_gradings(samples),
            ]
        ),
    }


def _default_water(borings: pd.DataFrame, settings: GroundSettings) -> pd.DataFrame:
    defaulted = borings[borings["water_table_source"] == "default"]
    message = (
        f"The log has no usable water level, so {settings.default_water_table_m:g} m is assumed, or its district's own "
        "default: add a level, or set default_water_table_m under [ground]."
    )
    return old_findings_for(defaulted, "assumed", "default_water_table", message, defaulted["boring"])


def _doubtful_names(layers: pd.DataFrame) -> list[pd.DataFrame]:
    """Only layers that reach into the judged depth can change a result."""
    shallow = layers["top_m"] < JUDGED_DEPTH_M
    assumed = layers[shallow & (layers["soil_class_source"] == "assumed")]
    unclassed = layers[shallow & layers["soil_class"].isna()]
    taken_as = (
        "The soil name does not settle its class, so " + assumed["soil_class"] + " is assumed: "
        "to confirm or change that, give the name a class under [ground.soil_names]."
    )
    untested = "so the layer weighs as hand_dug and, below water, counts as untested"
    no_class = pd.Series(
        f"The soil name cannot be classed, {untested}: give the name a class under [ground.soil_names].",
        unclassed.index,
    ).mask(unclassed["soil"].isna(), f"The soil has no name, {untested}: name it in the log.")
    return [
        old_findings_for(assumed, "assumed", "assumed_soil_class", taken_as, assumed["soil"]),
        old_findings_for(unclassed, "warning", "unclassed_soil", no_class, unclassed["soil"]),
    ]


def _samples_in_no_layer(layers: pd.DataFrame, samples: pd.DataFrame) -> pd.DataFrame:
    outside = samples[layer_at(layers, samples["log"].to_numpy(), sample_middles(samples)) < 0]
    message = "The sample lies in no layer of its boring, so no judgement uses it: check its depths and its boring."
    return old_findings_for(outside, "warning", "sample_in_no_layer", message, outside["top_m"].astype("str"))


def _impossible_gradings(samples: pd.DataFrame) -> list[pd.DataFrame]:
    findings = []
    for name, wrong in contradictions(samples).items():
        rows, limit = samples[wrong], AT_MOST[name]
        message = (
            f"The sample's {name} is above its {limit}, which cannot be, so {name} is not used: "
            "check both values, and whether their columns are swapped."
        )
        values = rows[name].astype("str") + " > " + rows[limit].astype("str")
        findings.append(old_findings_for(rows, "warning", "impossible_grading", message, values))
    return findings

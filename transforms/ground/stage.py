"""The stage that turns linked records into described ground."""

import numpy as np
import pandas as pd

from transforms.base.findings import findings_for, join_findings
from transforms.base.frames import Tables, typed_frame
from transforms.ground import columns
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.ground.layers import describe_layers
from transforms.ground.logs import in_log_order, layer_at, sample_middles
from transforms.ground.samples import AT_MOST, contradictions
from transforms.messages.message import say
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
    message = say("default_water_table", depth_m=settings.default_water_table_m)
    return findings_for(defaulted, message, defaulted["boring"])


def _doubtful_names(layers: pd.DataFrame) -> list[pd.DataFrame]:
    """Only layers that reach into the judged depth can change a result."""
    shallow = layers["top_m"] < JUDGED_DEPTH_M
    assumed = layers[shallow & (layers["soil_class_source"] == "assumed")]
    unclassed = layers[shallow & layers["soil_class"].isna()]
    no_class = unclassed["soil"].isna().map({False: say("unclassed_soil"), True: say("unclassed_soil.unnamed")})
    return [
        findings_for(assumed, say("assumed_soil_class", soil_class=assumed["soil_class"]), assumed["soil"]),
        findings_for(unclassed, no_class, unclassed["soil"]),
    ]


def _samples_in_no_layer(layers: pd.DataFrame, samples: pd.DataFrame) -> pd.DataFrame:
    outside = samples[layer_at(layers, samples["log"].to_numpy(), sample_middles(samples)) < 0]
    return findings_for(outside, say("sample_in_no_layer"), outside["top_m"].astype("str"))


def _impossible_gradings(samples: pd.DataFrame) -> list[pd.DataFrame]:
    findings = []
    for name, wrong in contradictions(samples).items():
        rows, limit = samples[wrong], AT_MOST[name]
        values = rows[name].astype("str") + " > " + rows[limit].astype("str")
        findings.append(findings_for(rows, say("impossible_grading", name=name, limit=limit), values))
    return findings

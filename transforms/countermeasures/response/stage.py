"""The stage that shakes each boring from its base, where a scenario has a `bedrock_record`."""

from collections.abc import Iterator
from zlib import crc32

import numpy as np
import pandas as pd

from transforms.base.batches import OnceEach
from transforms.base.findings import findings_for, join_findings, study_finding
from transforms.base.frames import Tables, empty_frame, typed_frame
from transforms.countermeasures.response.boring_response import Batch, respond_in_batch
from transforms.countermeasures.response.from_borings import LAYER_INPUTS
from transforms.countermeasures.response.kept_faults import recalled
from transforms.countermeasures.response.site_response import TRUSTED_STRAIN_PCT
from transforms.ground.district_settings import district_groups, under_settings
from transforms.ground.firm_ground import ends_in_firm_ground
from transforms.ground.logs import Logs, logs_of
from transforms.liquefaction.columns import TERM_COLUMNS
from transforms.messages.message import say
from transforms.readers.motions import Motion
from transforms.settings.design import Base
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Judgement, Scenario
from transforms.shaking.columns import SCENARIO, SHAKING_COLUMNS
from transforms.shaking.records import named_records, on_record_date
from transforms.shaking.waveforms import ReadRaw, load_motion
from transforms.sources.columns import BORING_ID, TEST_DEPTH

STRESS_COLUMNS = (SCENARIO, BORING_ID, TEST_DEPTH, *(column for column in TERM_COLUMNS if column.name == "rd"))
BASE_UNIT_WEIGHT_KN_M3 = 20
BATCHES = 64
"""Fixed, so that a new boring leaves every other in its batch."""


def shake_from_bedrock(
    borings: pd.DataFrame,
    soil_layers: pd.DataFrame,
    spt_tests: pd.DataFrame,
    soil_tests: pd.DataFrame,
    boring_shaking: pd.DataFrame,
    motion_records: pd.DataFrame,
    motion_files: pd.DataFrame,
    ground_settings: GroundSettings,
    scenario_settings: tuple[Scenario, ...],
    read_raw: ReadRaw,
    once_each: OnceEach,
) -> Tables:
    """Adds the surface's peak to `boring_shaking`, and gives rd in `boring_stresses`. A boring that has no response
    is in neither."""
    shaking, stresses = [boring_shaking], [empty_frame(STRESS_COLUMNS)]
    findings: list[pd.DataFrame] = []
    for scenario in scenario_settings:
        for members, judgement, district in district_groups(borings, scenario):
            if judgement.bedrock_record is None or not members.any():
                continue
            horizontal = on_record_date(motion_records[motion_records["component"] != "UD"], judgement)
            records = named_records(judgement.bedrock_record, horizontal)
            findings += _record_findings(scenario.name, judgement.bedrock_record, records)
            if len(records) != 1:
                continue
            ground = scenario.ground_in(district, ground_settings)
            logs = logs_of(borings[members].reset_index(drop=True), soil_layers, spt_tests, soil_tests)
            logs = under_settings(logs, judgement, ground, ground_settings)
            batches = batches_of(logs, judgement, load_motion(records.iloc[0], motion_files, read_raw))
            results = once_each(respond_in_batch, {batch.digest(): batch for batch in batches})
            peaks, rd = (pd.concat([part[name] for part in results]) for name in ("peaks", "stresses"))
            peaks = logs.borings.merge(peaks, "left", "boring_id")
            labels = {"scenario": scenario.name, "pga_source": records["source_file"].iloc[0], "pga_station_km": np.nan}
            shaking.append(typed_frame(peaks[peaks["fault"].isna()].assign(**labels), SHAKING_COLUMNS))
            stresses.append(typed_frame(rd.assign(scenario=scenario.name), STRESS_COLUMNS))
            is_firm = ends_in_firm_ground(len(peaks), logs.layers, logs.tests, ground)
            findings += _boring_findings(scenario.name, peaks.assign(is_firm=is_firm), judgement)
    return {
        "boring_shaking": pd.concat(shaking, ignore_index=True),
        "boring_stresses": pd.concat(stresses, ignore_index=True),
        "findings": join_findings(findings).drop_duplicates(ignore_index=True),
    }


def batches_of(logs: Logs, judgement: Judgement, motion: Motion) -> Iterator[Batch]:
    base = Base(unit_weight_kn_m3=BASE_UNIT_WEIGHT_KN_M3, vs_m_s=judgement.bedrock_vs_m_s)
    acceleration_gal = motion.acceleration_gal * ((judgement.bedrock_pga_gal or motion.peak_gal) / motion.peak_gal)
    of_boring = np.array([crc32(boring_id.encode()) % BATCHES for boring_id in logs.borings["boring_id"]])
    of_layer, of_test = of_boring[logs.layers["log"]], of_boring[logs.tests["log"]]
    for number in np.unique(of_boring):
        yield Batch(
            logs.borings.loc[of_boring == number, ["boring_id", "water_table_m"]],
            logs.layers.loc[of_layer == number, ["boring_id", *LAYER_INPUTS]],
            logs.tests.loc[of_test == number, ["boring_id", "depth_m", "n_value"]],
            base,
            acceleration_gal,
            motion.time_step_s,
        )


def _record_findings(scenario: str, name: str, records: pd.DataFrame) -> Iterator[pd.DataFrame]:
    if records.empty:
        yield study_finding(say("bedrock_record_unusable", scenario=scenario), name)
    elif len(records) > 1:
        yield study_finding(say("bedrock_record_unusable.many", scenario=scenario, count=len(records)), name)
    elif records["sensor"].iloc[0] == "borehole":
        yield findings_for(records, say("borehole_as_outcrop", scenario=scenario))


def _boring_findings(scenario: str, peaks: pd.DataFrame, judgement: Judgement) -> Iterator[pd.DataFrame]:
    failed, shaken = peaks[peaks["fault"].notna()], peaks[peaks["fault"].isna()]
    faults = failed["fault"].map(recalled)
    yield findings_for(failed, say("no_site_response", scenario=scenario, fault=faults), failed["boring"])
    short = shaken[~shaken["is_firm"]]
    yield findings_for(short, say("base_assumed", scenario=scenario, vs_m_s=judgement.bedrock_vs_m_s), short["boring"])
    strained = shaken[shaken["strain_pct"] > TRUSTED_STRAIN_PCT]
    yield findings_for(
        strained, say("large_strain", scenario=scenario, limit_pct=TRUSTED_STRAIN_PCT), strained["boring"]
    )

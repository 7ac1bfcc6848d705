"""One design, from its settings, ground and records to its tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from transforms.base.errors import UsageError
from transforms.base.frames import Tables, empty_frame, typed_frame
from transforms.countermeasures.bearing import bears, check_bearing, compacted, gives_strength, layer_under
from transforms.countermeasures.block.remedies import remedies_for_row
from transforms.countermeasures.block.sections import Sections
from transforms.countermeasures.block.tables import design_block
from transforms.countermeasures.design_tables import DESIGN_TABLES
from transforms.countermeasures.response.profile import Profile, Shaking
from transforms.countermeasures.response.safety import corrected_n, judge_stresses
from transforms.countermeasures.response.site_response import Response, respond, scale_for_surface, sublayers
from transforms.countermeasures.walls.search import bottoms_to_try, design_walls
from transforms.messages.message import say
from transforms.readers.motions import Motion
from transforms.settings.design import BlockRow, Design, DesignMotion, Walls

_NAMES = {"boring": True, "survey": True}
_NOT_IN_SETTINGS: dict[str, Any] = _NAMES | {"block": {"rows": {"__all__": _NAMES}}}
"""The layers of a boring stand in its place."""


@dataclass(frozen=True)
class Job:
    name: str
    design: Design
    """With its layers and water table, also where they are a boring's."""
    records: Mapping[str, Motion]
    """By the motions' `record`."""

    @property
    def profile(self) -> Profile:
        return self.profile_of(BlockRow())

    def profile_of(self, row: BlockRow) -> Profile:
        design = self.design
        water_m = design.water_table_m if row.water_table_m is None else row.water_table_m
        assert water_m is not None
        return Profile.of(row.layers or design.layers, design.base, water_m, design.cs)


def check_job(job: Job) -> None:
    """What only the ground and the records together can show. It computes nothing."""
    design, profile = job.design, job.profile
    deepest_m = profile.bottom_m[-1]
    if design.house or (design.walls and not design.block_rows):
        _check_ground(profile, None if design.block_rows else design.walls)
    for number, row in enumerate(design.block_rows, 1):
        try:
            _check_ground(job.profile_of(row), design.walls)
        except UsageError as fault:
            raise UsageError(say("design_unusable.in_row", number=number, fault=fault.message)) from None
    if house := design.house:
        if (under := layer_under(profile, house)) == len(profile.bottom_m):
            raise UsageError(say("design_unusable.footing_too_deep", deepest_m=deepest_m))
        if not gives_strength(profile)[under]:
            raise UsageError(say("design_unusable.no_strength", number=under + 1))
    for name, record in job.records.items():
        if record.component == "UD":
            raise UsageError(say("design_unusable.vertical_record", name=name))


def _check_ground(profile: Profile, walls: Walls | None) -> None:
    if walls:
        bottoms_to_try(profile, walls)
    if np.isnan(corrected_n(profile.cut_at())).all():
        raise UsageError(say("design_unusable.nothing_judged"))


def run_job(job: Job) -> Tables:
    design, house = job.design, job.design.house
    profile = sublayers(job.profile.cut_at(step.bottom_m for step in (house.compaction if house else ())))
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in DESIGN_TABLES}
    shakings = []
    for motion in design.motion:
        record = job.records[motion.record]
        scale = _scale(motion, record, profile)
        shaking = Shaking(
            motion.name, motion.level, motion.magnitude, scale * record.acceleration_gal, record.time_step_s
        )
        shakings.append(shaking)
        response = respond(profile, shaking.acceleration_gal, shaking.time_step_s)
        labels = {"motion": motion.name, "level": motion.level, "converged": response.converged}
        safety = judge_stresses(profile, response.peak_stress_kpa, motion.magnitude, design.cs)
        summary = {
            **{"record": motion.record, "magnitude": motion.magnitude, "scale": scale},
            **{"base_pga_gal": scale * record.peak_gal, "surface_pga_gal": response.surface_pga_gal},
            **{"min_fl": safety.min_fl, "h1_m": safety.h1_m, "dcy_cm": safety.dcy_cm},
            **{"water_table_m": profile.water_table_m, "boring": design.boring, "note": design.note},
            "settings": design.model_dump_json(exclude_none=True, exclude=_NOT_IN_SETTINGS),
        }
        parts["designs"].append(pd.DataFrame([summary | labels]))
        parts["site_response"].append(_sheet(profile, response).assign(**vars(safety), **labels))
        parts["bearing_checks"] += (rows.assign(**labels) for rows in _bearing(design, motion, profile, response))
    parts |= {name: [rows] for name, rows in (_row(job, shakings) | _block(job, shakings)).items()}
    return {
        name: typed_frame(pd.concat(parts[name], ignore_index=True).assign(design=job.name), columns)
        if parts[name]
        else empty_frame(columns)
        for name, columns in DESIGN_TABLES.items()
    }


def _row(job: Job, shakings: Sequence[Shaking]) -> Tables:
    if (wall := job.design.grid_wall) is None:
        return {}
    tables = design_walls(job.profile, wall, shakings, job.design.cs)
    cells = tables["grid_wall_cells"]
    if wall.remedies and wall.bottom_m is None and not cells["chosen"].any():
        with threadpool_limits(1, "blas"):
            remedies = remedies_for_row(wall, cells, Sections([job.profile], shakings, job.design.cs))
        tables |= {"wall_remedies": remedies} if len(remedies) else {}
    return tables


def _block(job: Job, shakings: Sequence[Shaking]) -> Tables:
    design = job.design
    if (block := design.block) is None:
        return {}
    rows = block.rows or (BlockRow(),) * len(block.y_m)
    profiles = [job.profile_of(row) for row in rows]
    # Rows on the same ground share their sections, however that ground is given.
    grounds = [(row.layers or design.layers, of.water_table_m) for row, of in zip(rows, profiles, strict=True)]
    distinct = dict(zip(grounds, profiles, strict=True))
    sections = Sections(list(distinct.values()), shakings, design.cs)
    return design_block(block, [list(distinct).index(ground) for ground in grounds], sections)


def _scale(motion: DesignMotion, record: Motion, profile: Profile) -> float:
    if motion.surface_pga_gal:
        return scale_for_surface(profile, record.acceleration_gal, record.time_step_s, motion.surface_pga_gal)
    return motion.pga_gal / record.peak_gal if motion.pga_gal else motion.scale or 1.0


def _sheet(profile: Profile, response: Response) -> pd.DataFrame:
    columns = {
        **{"depth_m": profile.middle_m, "top_m": profile.top_m, "bottom_m": profile.bottom_m},
        **{"stratum": profile.stratum, "vs_m_s": profile.vs_m_s, "unit_weight_kn_m3": profile.unit_weight_kn_m3},
        "effective_stress_kpa": profile.effective_stress_kpa(profile.middle_m),
        **{"modulus_ratio": response.modulus_ratio, "damping_pct": 100 * response.damping},
        **{name: getattr(response, name) for name in ("peak_accel_gal", "peak_strain_pct", "peak_stress_kpa")},
    }
    return pd.DataFrame(columns)


def _bearing(design: Design, motion: DesignMotion, profile: Profile, response: Response) -> Iterator[pd.DataFrame]:
    if (house := design.house) is None:
        return
    cases = {"as_is": profile} | ({"compacted": compacted(profile, house.compaction)} if house.compaction else {})
    for case, ground in cases.items():
        check = check_bearing(
            ground, judge_stresses(ground, response.peak_stress_kpa, motion.magnitude, design.cs), house
        )
        yield pd.DataFrame([check]).assign(case=case, passes=response.converged and bears(check))

"""The surfaces' stages on a store, with tiles so small that there are many."""

import numpy as np
import pandas as pd

from benchmarks.surfaces import fit_surfaces
from flows.building.parts import whole
from flows.building.run_stage import run_stage
from flows.stages import STAGES
from tests.transforms.surfaces.test_surfaces_stage import CRS, SOUND, UNIFORM, placed
from transforms.base.frames import DTYPES
from transforms.settings.scenario import Scenario
from transforms.settings.study import Settings, SurfaceSettings
from transforms.surfaces.spline import patches
from transforms.surfaces.tiles import layout
from warehouse.store.frames import load_frame, save_frame
from warehouse.store.study import Study

SCENARIOS = tuple(Scenario(name=name, method="jra2012", pga_gal=200) for name in "ab")
SETTINGS = Settings.model_construct(scenario=SCENARIOS, surfaces=SurfaceSettings(cell_m=250, reach_m=500))
PUBLISHED = ("ground_grid", "segment_ground", "surface_fits")
OTHERS = dict(zip(("boring_curves", "district_polygons", "motion_records", "mesh_pga_records"), UNIFORM, strict=True))


def inputs(points_m):
    ids = pd.Series([f"B{number:04}" for number in range(len(points_m))], dtype="str")
    nothing = pd.Series(None, ids.index, DTYPES["text"])
    borings = placed(points_m).assign(boring_id=ids, district=nothing, file_id=ids, source_file=ids, source_place=ids)
    judged = borings[["boring_id"]].assign(**SOUND | {"pl": 10 + np.sin(points_m.sum(axis=1) / 700)})
    roads = placed([(-9000, 0), (50, 50), (7000, 300), (0, 30_000)]).assign(segment_id=list("abcd"), district="d")
    return {
        "borings": borings,
        "liquefaction_borings": pd.concat([judged.assign(scenario=name) for name in "ab"], ignore_index=True),
        "road_segments": roads,
    } | OTHERS


def build(study, points_m):
    study.staging.mkdir(parents=True, exist_ok=True)
    frames = inputs(points_m) | {"study_area": pd.DataFrame({"crs": [CRS]})}
    tables = {name: save_frame(study, "given", frame) for name, frame in frames.items()}
    for stage in STAGES:
        if stage.function.__module__.startswith("transforms.surfaces.tiles"):
            tables |= run_stage(study, SETTINGS, stage, tables)
    return tables["tile_nodes"].checksums, {name: whole(study, name, tables[name]) for name in PUBLISHED}


def test_a_night_reads_few_tiles_and_equals_a_cold_build_also_when_areas_join(tmp_path, monkeypatch):
    monkeypatch.setattr(patches, "PATCH_SPOTS", 20)
    monkeypatch.setattr(layout, "MOST_IN_A_STRIP", 70)
    monkeypatch.setattr(layout, "MOST_IN_A_TILE", 30)
    east = np.random.default_rng(0).uniform([800, -1000], [8000, 1000], (70, 2))
    apart = np.vstack([east, [700, 0], [-700, 0], -east])
    widened, joined = np.vstack([apart, [8300, 500]]), np.vstack([apart, [8300, 500], [0, 0]])
    nightly = Study(tmp_path / "nightly")
    (before, _), (after, published) = build(nightly, apart), build(nightly, widened)
    assert 0 < len(set(after) - set(before)) <= len(after) / 2 and len(after) > 4
    assert load_frame(nightly, published["ground_grid"])["area"].max() == 2

    published = build(nightly, joined)[1]
    assert published == build(Study(tmp_path / "cold"), joined)[1]
    monkeypatch.setattr(layout, "MOST_IN_A_STRIP", 1000)
    monkeypatch.setattr(layout, "MOST_IN_A_TILE", 1000)
    at_once = fit_surfaces(**inputs(joined), scenario_settings=SCENARIOS, surfaces_settings=SETTINGS.surfaces, crs=CRS)
    assert set(at_once["ground_grid"]["area"]) == {1}
    for name in PUBLISHED:
        pd.testing.assert_frame_equal(load_frame(nightly, published[name]), at_once[name], rtol=1e-9, atol=1e-9)

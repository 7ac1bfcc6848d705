import logging
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.grid_walls import CS, direct_stresses_kpa, min_fls, solved
from transforms.base.errors import UsageError
from transforms.countermeasures.response.profile import Profile, Shaking
from transforms.countermeasures.walls import response as wall_response
from transforms.countermeasures.walls.search import bottoms_to_try, design_walls
from transforms.settings.design import Base, GridWall, Layer

GROUND = Profile.of(
    [
        Layer(bottom_m=1, unit_weight_kn_m3=19, vs_m_s=110),
        Layer(bottom_m=7, unit_weight_kn_m3=19, vs_m_s=130, na=15),
        Layer(bottom_m=14, unit_weight_kn_m3=16, vs_m_s=150, reference_strain_pct=0.2),
    ],
    Base(unit_weight_kn_m3=19, vs_m_s=320),
    water_table_m=1,
)
WALL = GridWall(widths_m=(10,), length_m=12, top_m=1, bottom_m=8)


def synthetic(pga_gal, level="target"):
    """Six seconds of noise, strongest near 3 Hz."""
    hz = np.fft.rfftfreq(600, 0.01)
    noise = np.fft.irfft(np.fft.rfft(np.random.default_rng(1).normal(size=600)) * hz / (1 + (hz / 3) ** 3))
    noise *= np.hanning(600)
    return Shaking(f"level {level}", level, 9, noise * pga_gal / np.abs(noise).max(), 0.01)


SHAKING = synthetic(110)


def cells_of(*shakings, **changes):
    return design_walls(GROUND, WALL.model_copy(update=changes), shakings or [SHAKING], CS)["grid_wall_cells"]


def treated(*shakings, **changes):
    return cells_of(*shakings, **changes).dropna(subset="wall_bottom_m")


@pytest.fixture(scope="module")
def one_cell():
    return solved(GROUND, WALL, 8, SHAKING)


def test_without_walls_every_element_has_the_stress_of_the_site_response():
    _, mesh, response = solved(GROUND, WALL, WALL.top_m, SHAKING)
    assert response.converged
    assert response.free_field.modulus_ratio.min() < 0.7
    assert response.peak_stress_kpa == pytest.approx(response.free_field.peak_stress_kpa[mesh.layer], rel=0.03)


@pytest.mark.parametrize(("change", "within"), [({"fineness": 2}, 0.03), ({"margin": 3}, 0.01)])
def test_the_mesh_does_not_decide_the_minimum_fl(one_cell, change, within):
    other = solved(GROUND, WALL, 8, SHAKING, **change)
    assert other[1].nodes > 1.4 * one_cell[1].nodes
    assert min_fls(*other, 9) == pytest.approx(min_fls(*one_cell, 9), rel=within)


def test_the_reduced_basis_gives_the_stresses_of_direct_solutions(one_cell):
    direct_kpa = direct_stresses_kpa(*one_cell, WALL, SHAKING, quiet_s=3)
    assert one_cell[2].peak_stress_kpa == pytest.approx(direct_kpa, rel=0.01)


def test_under_a_slow_push_soil_and_walls_together_carry_the_weight_above():
    push = np.sin(np.linspace(0, 2 * np.pi, 1001)) ** 3 * 9.80665  # 0.01 g
    _, mesh, response = solved(GROUND, WALL, 8, replace(SHAKING, acceleration_gal=push, time_step_s=0.02))
    shear_kn = (response.peak_stress_kpa * mesh.width_m * mesh.breadth_m)[mesh.layer == 4]
    # Layer 4 is from 4 to 5 m, so 3.5 m of wall lie above its middle.
    cross_m3, parallel_m3 = 2 * 0.85 * 12 * 3.5, 9.15 * 0.85 * 3.5
    weight_kn = 19 * mesh.x_m[-1] * 12 * 4.5 + (20 - 19) * cross_m3 + 20 * parallel_m3
    assert shear_kn.sum() == pytest.approx(0.01 * weight_kn, rel=0.01)
    assert response.peak_stress_kpa[mesh.centres[0, 4]] < 0.7 * response.free_field.peak_stress_kpa[4]


def test_a_shorter_cell_gives_a_higher_fl():
    cells = cells_of(widths_m=(8, 16, 8))
    before, (short, long, mirrored) = cells["min_fl"][0], cells["min_fl"][3:]
    assert before < long < short == pytest.approx(mirrored, rel=1e-3)
    assert treated(widths_m=(8, 16, 8), length_m=24)["min_fl"].iloc[0] < short
    assert cells["area_m2"].tolist() == [96, 192, 96] * 2


def test_the_search_chooses_the_shallowest_wall_that_passes_every_motion(caplog):
    caplog.set_level(logging.INFO, "ekijo")
    shakings = SHAKING, synthetic(40, "1")
    tables = design_walls(GROUND, WALL.model_copy(update={"bottom_m": None}), shakings, CS)
    cells = tables["grid_wall_cells"]
    passes = cells.groupby("wall_bottom_m")["passes"].all()
    chosen_m = passes.index[-1]
    assert passes.to_dict() == {bottom_m: bottom_m == chosen_m for bottom_m in range(2, int(chosen_m) + 1)}
    assert chosen_m >= 4
    assert cells["chosen"].tolist() == [False] * (len(cells) - 2) + [True] * 2
    assert cells[cells["wall_bottom_m"].isna()]["passes"].tolist() == [False, True]
    assert caplog.messages[-1] == f"Grid walls to {chosen_m:g} m: 1 of 1 cells pass."
    least = tables["grid_wall_depths"].groupby(["wall_bottom_m", "motion"], dropna=False, sort=False)["fl"].min()
    assert least.tolist() == cells["min_fl"].tolist()
    given = treated(*shakings, bottom_m=chosen_m)
    pd.testing.assert_frame_equal(given.reset_index(drop=True), cells.tail(2).reset_index(drop=True), check_exact=True)


def test_none_is_chosen_where_the_walls_are_too_weak(caplog):
    caplog.set_level(logging.INFO, "ekijo")
    cells = treated(top_m=12, bottom_m=None, strength_mpa=0.1)
    assert cells["wall_bottom_m"].tolist() == [13, 14]
    assert not cells["chosen"].any()
    assert "No wall down to 14 m passes" in caplog.text
    (overloaded,) = treated(strength_mpa=0.2, shear_modulus_mpa=651).itertuples()
    assert overloaded.min_fl > 1
    assert overloaded.wall_stress_kpa > overloaded.wall_limit_kpa == 40
    assert not overloaded.passes
    assert not overloaded.chosen


def test_level_2_asks_only_that_the_walls_bear_the_liquefied_soil():
    cells = cells_of(synthetic(350, "2"), synthetic(350), strength_mpa=6, shear_modulus_mpa=651)
    untreated, _, level_2, target = cells.itertuples()
    assert untreated.passes is pd.NA
    assert level_2.min_fl == target.min_fl < 1
    assert (level_2.passes, level_2.criterion, level_2.wall_limit_kpa) == (True, "wall_shear", 1800)
    assert level_2.wall_stress_kpa > 1.1 * target.wall_stress_kpa


def test_a_run_that_does_not_converge_never_passes(monkeypatch):
    assert treated()[["converged", "passes", "chosen"]].all(axis=None)
    monkeypatch.setattr(wall_response, "MOST_STEPS", 1)
    cells = treated()
    assert (cells["min_fl"] > 1).all()
    assert not cells[["converged", "passes", "chosen"]].any(axis=None)
    assert cells["criterion"].isna().all()


def over_deep_sand(shaking, **changes):
    """A search on ground whose only loose sand lies from 5 to 7 m, with walls that bear any shear."""
    ground = replace(GROUND, bottom_m=np.array([5.0, 7, 8]))
    wall = WALL.model_copy(update={"top_m": 4, "bottom_m": None, "strength_mpa": 9, "shear_modulus_mpa": 651} | changes)
    return design_walls(ground, wall, [shaking], CS)["grid_wall_cells"]


@settings(max_examples=3)
@given(st.integers(6, 12), st.integers(14, 26))
def test_swapping_a_lots_sides_changes_no_depth(short_m, long_m):
    one, other = (
        over_deep_sand(synthetic(90), widths_m=(width_m,), length_m=length_m, top_m=5)
        for width_m, length_m in ((short_m, long_m), (long_m, short_m))
    )
    assert one["chosen"].any()
    swapped = other.rename(columns={"min_fl": "min_fl_across", "min_fl_across": "min_fl"})
    pd.testing.assert_frame_equal(one.drop(columns="width_m"), swapped.drop(columns="width_m"), check_like=True)


def test_each_cell_is_shaken_across_as_a_section_of_its_own_width():
    tables = design_walls(GROUND, WALL.model_copy(update={"widths_m": (6, 20)}), [SHAKING], CS)
    cells, depths = (rows.dropna(subset="wall_bottom_m") for rows in tables.values())
    for cell in cells.itertuples():
        column, mesh, response = solved(GROUND, GridWall(widths_m=(12,), length_m=cell.width_m, top_m=1), 8, SHAKING)
        assert cell.min_fl_across == pytest.approx(min_fls(column, mesh, response, 9)[0], rel=1e-4)
        assert cell.wall_stress_kpa >= 0.9999 * response.peak_stress_kpa[mesh.is_wall].max()
    assert depths.groupby("cell")["fl_across"].min().tolist() == cells["min_fl_across"].tolist()


def test_a_cell_that_fails_across_fails():
    (cell,) = treated(
        synthetic(100, "1"), widths_m=(10,), length_m=30, shear_modulus_mpa=651, strength_mpa=9
    ).itertuples()
    assert cell.min_fl > 1 > cell.min_fl_across
    assert cell.h1_m < 7 and cell.dcy_cm > 0
    assert not cell.passes


def verdict(shaking, **changes):
    """The depth that is chosen, and by what."""
    cells = over_deep_sand(shaking, **changes)
    assert (cells["h1_m"] >= 5).all() and (cells["dcy_cm"] <= 5).all()
    return cells.loc[cells["chosen"], ["wall_bottom_m", "criterion"]].to_numpy().tolist()


def test_settlement_is_no_pass_where_a_deeper_wall_gives_fl_over_1(caplog):
    caplog.set_level(logging.INFO, "ekijo")
    shaking = synthetic(90)
    [[aim_m, criterion]] = verdict(shaking)
    assert (aim_m > 5, criterion) == (True, "fl")
    assert verdict(shaking, bottom_m=5) == []
    assert f"Walls to {aim_m:g} m would give FL > 1 in cell 1" in caplog.text
    assert verdict(shaking, criterion="settlement") == [[5, "dcy_h1"]]
    assert verdict(shaking, criterion="settlement", bottom_m=5) == [[5, "dcy_h1"]]


def test_walls_too_weak_for_the_aim_get_the_strength_that_they_need_and_no_lower_aim(caplog):
    caplog.set_level(logging.INFO, "ekijo")
    assert verdict(synthetic(90), strength_mpa=0.7) == []
    needed_mpa = float(re.search(r"asks for a strength of ([\d.]+) MPa", caplog.text)[1])
    assert verdict(synthetic(90), strength_mpa=needed_mpa)[0][1] == "fl"


def test_settlement_is_the_fallback_where_no_depth_gives_fl_over_1():
    shaking = synthetic(170)
    assert verdict(shaking) == [[5, "dcy_h1"]]
    assert verdict(shaking, bottom_m=6) == [[6, "dcy_h1"]]


def test_walls_stay_within_the_layers():
    assert bottoms_to_try(GROUND, GridWall(widths_m=(10,), length_m=12, top_m=1.5)) == list(range(2, 7 + 5 + 1))
    assert bottoms_to_try(GROUND, GridWall(widths_m=(10,), length_m=12, top_m=13.8)) == [14]
    with pytest.raises(UsageError, match="below the layers, which end at 14 m"):
        cells_of(bottom_m=14.5)

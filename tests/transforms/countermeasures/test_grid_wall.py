import logging
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.grid_walls import CS, direct_stresses_kpa, min_fls, solved
from transforms.countermeasures import wall_response
from transforms.countermeasures.grid_wall import bottoms_to_try, design_walls
from transforms.countermeasures.profile import Profile, Shaking
from transforms.countermeasures.safety import Safety
from transforms.countermeasures.wall_criteria import criterion_met, improved_volume_m3, wall_limit_kpa
from transforms.errors import UsageError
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


@pytest.mark.parametrize(
    ("level", "min_fl", "h1_m", "dcy_cm", "criterion"),
    [
        ("1", 1.01, 20, 0, "fl"),
        ("1", 1.0, 8, 1, None),
        ("target", 1.01, 20, 0, "fl"),
        ("target", 0.9, 5, 5, "dcy_h1"),
        ("target", 0.9, 4.9, 1, None),
        ("target", 0.9, 8, 5.1, None),
        ("2", 0.3, 1, 30, "wall_shear"),
    ],
)
def test_criteria(level, min_fl, h1_m, dcy_cm, criterion):
    assert criterion_met(Safety(*[np.empty(0)] * 4, min_fl, h1_m, dcy_cm), level) == criterion


def test_limits_and_volume_match_a_hand_calculation():
    assert [wall_limit_kpa(WALL, level) for level in ("1", "target", "2")] == [300, 300, 450]
    wall = GridWall(widths_m=(10, 14), length_m=12, top_m=1, thickness_m=1)
    assert improved_volume_m3(wall, 8) == (2 * 25 + 3 * 11) * 7


def test_walls_stay_within_the_layers():
    assert bottoms_to_try(GROUND, GridWall(widths_m=(10,), length_m=12, top_m=1.5)) == list(range(2, 7 + 5 + 1))
    assert bottoms_to_try(GROUND, GridWall(widths_m=(10,), length_m=12, top_m=13.8)) == [14]
    with pytest.raises(UsageError, match="below the layers, which end at 14 m"):
        cells_of(bottom_m=14.5)

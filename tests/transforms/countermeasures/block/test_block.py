"""Blocks and remedies on 6 m of ground under 2 s of shaking, so that a section takes a moment."""

import tomllib

import numpy as np
import pandas as pd
import pytest

from ekijo.plots.design_sheet import save_design
from transforms.base.errors import UsageError
from transforms.countermeasures.design import Job, check_job, run_job
from transforms.countermeasures.doubts import doubts_about
from transforms.readers.motions import Motion
from transforms.settings.design import Design
from transforms.settings.parse import checked

SOIL = {"unit_weight_kn_m3": 19, "vs_m_s": 130}
WAVE_GAL = 100 * np.sin(np.arange(100) * np.pi / 12) * np.hanning(100)
MOTION = {"name": "m", "level": "1", "record": "w", "magnitude": 9, "pga_gal": 115}


def sand_to(bottom_m, **sand):
    return [SOIL | {"bottom_m": 2}, SOIL | {"bottom_m": bottom_m} | (sand or {"na": 12}), SOIL | {"bottom_m": 6}]


def job(**changes):
    design = {"water_table_m": 1, "layers": sand_to(3), "base": SOIL | {"vs_m_s": 300}, "motion": [MOTION]}
    return Job("d", checked(Design, design | changes), {"w": Motion("", WAVE_GAL, 0.02, "EW")})


def run(**changes):
    return run_job(job(**changes))


def doubts(tables):
    return {doubt.code: doubt for doubt in doubts_about(tables)}


def test_a_block_of_one_row_has_the_figures_of_that_row_and_mirrored_sections_are_solved_once():
    walls = {"top_m": 1, "bottom_m": 5}
    row = run(grid_wall={"widths_m": [9, 6], "length_m": 9} | walls)
    cells, depths = (row[name].dropna(subset="wall_bottom_m") for name in ("grid_wall_cells", "grid_wall_depths"))
    block = run(block={"x_m": [9, 6], "y_m": [9]} | walls)
    assert block["block_lots"]["min_fl"].tolist() == pytest.approx(cells.filter(like="min_fl").min(axis=1), rel=0.003)
    along = block["block_depths"].query("direction == 'x'")
    assert along["parallel_wall_kpa"].tolist() == pytest.approx(depths["parallel_wall_kpa"], rel=0.01, nan_ok=True)
    assert along["parallel_wall_kpa"].notna().tolist() == along["depth_m"].between(1, 5).tolist()
    assert 0.5 < depths["parallel_wall_kpa"].max() / cells["wall_stress_kpa"].max() <= 1
    assert block["blocks"]["improved_volume_m3"][0] == pytest.approx(cells["improved_volume_m3"].iloc[0])

    square = run(block={"x_m": [9, 6], "y_m": [6, 9], "rows": [{}, {"water_table_m": 1}]} | walls)
    assert square["blocks"]["sections_solved"][0] == 2
    assert square["block_lots"]["min_fl"][0] == square["block_lots"]["min_fl"][3] != square["block_lots"]["min_fl"][1]


def test_a_lot_takes_the_deeper_of_its_two_sections():
    tables = run(block={"x_m": [7], "y_m": [7, 7], "top_m": 1, "rows": [{}, {"layers": sand_to(5)}]})
    lots, checks = tables["block_lots"], tables["block_checks"]
    first_m = checks[checks["passes"]].groupby(["lot", "direction"])["tried_bottom_m"].min()
    assert first_m[1, "x"] < 5 <= first_m[2, "y"]
    assert lots["wall_bottom_m"].tolist() == [first_m[2, "y"]] * 2  # its column runs through the deeper sand
    assert lots["untreated_min_fl"][1] < lots["untreated_min_fl"][0] < 1 < lots["min_fl"].min()
    assert not doubts(tables)


def test_a_lot_with_no_depth_never_looks_designed_and_one_more_wall_is_found(tmp_path):
    block = {"x_m": [6, 24], "y_m": [7], "top_m": 1}
    tables = run(block=block, layers=sand_to(5))
    lots, remedies = tables["block_lots"], tables["wall_remedies"]
    assert lots["passes"].tolist() == [True, False]
    assert lots.loc[1, ["wall_bottom_m", "min_fl", "criterion"]].isna().all()
    assert not tables["blocks"]["passes"][0] and tables["blocks"]["improved_volume_m3"].isna().all()
    assert not tables["block_depths"].query("lot == 2")["chosen"].any()
    assert remedies[["remedy", "works"]].to_numpy().tolist() == [["higher_top", False], ["extra_wall", True]]
    assert doubts(tables)["design_lots_fail"].value == "2"
    assert "x_m = [6, 12, 12]" in str(doubts(tables)["design_needs_remedy"].message)
    changed = block | tomllib.loads(remedies["changes"][1]) | {"bottom_m": remedies["deepest_wall_m"][1]}
    assert run(block=changed, layers=sand_to(5))["blocks"]["passes"][0]
    save_design(tables, tmp_path / "a.svg", "en")
    drawn = (tmp_path / "a.svg").read_text("utf-8")
    assert "NOT DESIGNED" in drawn and "volume" not in drawn and drawn.count("<!-- ? -->") == 4


def test_a_row_of_weak_walls_gets_the_remedies_in_order_and_still_fails():
    wall = {"widths_m": [7], "length_m": 7, "top_m": 1, "strength_mpa": 0.1, "shear_modulus_mpa": 651}
    tables = run(grid_wall=wall)
    assert tables["wall_remedies"][["changes", "works"]].to_numpy().tolist() == [
        ["top_m = 0.5", False],
        ["widths_m = [3.5, 3.5]", False],
        ["strength_mpa = 1.8", True],
    ]
    assert not tables["grid_wall_cells"]["chosen"].any()


def test_where_no_remedy_works_they_are_tried_together_unless_the_design_declines():
    wall = {"widths_m": [7], "length_m": 8, "top_m": 0.5}
    ground = {"layers": [SOIL | {"bottom_m": 1, "na": 0.1}], "water_table_m": 0}
    tables = run(grid_wall=wall, **ground)
    assert tables["wall_remedies"]["changes"].tolist()[-1] == "length_m = 4; strength_mpa = 1.8"
    assert "nor with any remedy" in str(doubts(tables)["design_needs_remedy"].message)
    assert run(grid_wall=wall | {"remedies": False}, **ground)["wall_remedies"].empty


def test_a_lot_settles_only_if_asked_or_if_no_depth_gives_fl_over_1():
    layers = [SOIL | {"bottom_m": 5}, SOIL | {"bottom_m": 6, "na": 12}]
    block, given = {"x_m": [7], "y_m": [7], "top_m": 4, "bottom_m": 5}, {"motion": [MOTION | {"level": "target"}]}
    assert not run(block=block, layers=layers, **given)["block_lots"]["passes"][0]
    asked = run(block=block | {"criterion": "settlement"}, layers=layers, **given)
    hopeless = run(block=block, layers=[layers[0], layers[1] | {"na": 3, "bottom_m": 5.5}], **given)
    for tables in (asked, hopeless):
        assert tables["block_lots"]["criterion"].tolist() == ["dcy_h1"]
        assert doubts(tables)["design_by_settlement"].value == "1"


@pytest.mark.parametrize("cs", [80, 94])
def test_a_laboratory_strength_is_the_resistance(cs):
    rows = run(layers=sand_to(3, resistance_ratio=0.2, n_value=30), cs=cs)["site_response"].dropna(subset="fl")
    assert rows["resistance_ratio"].tolist() == pytest.approx([0.2])
    pd.testing.assert_series_equal(rows["fl"], 0.2 / rows["stress_ratio"], check_names=False)


def test_large_strains_and_a_base_stronger_than_its_surface_are_warned_of():
    soft = [SOIL | {"bottom_m": 40, "vs_m_s": 40, "reference_strain_pct": 1}]
    matched = [MOTION | {"pga_gal": None, "surface_pga_gal": 150}]
    assert not doubts(run(motion=matched))
    assert doubts(run(layers=soft, motion=matched))["design_base_over_surface"].value == "m"
    assert float(doubts(run(layers=soft, motion=[MOTION | {"pga_gal": 900}]))["large_strain"].value) > 1


@pytest.mark.parametrize(
    ("block", "more", "cause"),
    [
        ({"rows": [{}]}, {}, "rows has 1 entries, and y_m 2"),
        ({"rows": [{}, {"layers": sand_to(3), "boring": "B"}]}, {}, "both layers and a boring"),
        ({"rows": [{}, {"layers": sand_to(7)}]}, {}, r"layers\[3\].bottom_m is not below"),
        ({"rows": [{}, {"water_table_m": 4}]}, {}, r"block.rows\[2\]: No soil"),
        ({"bottom_m": 7}, {}, "block.bottom_m lies below the layers"),
        ({"x_m": [3], "thickness_m": 3}, {}, "fill a cell"),
        ({}, {"grid_wall": {"widths_m": [7], "length_m": 7}}, "both set"),
        ({}, {"motion": [MOTION | {"level": "2"}]}, "would choose any wall"),
    ],
)
def test_a_wrong_block_is_refused(block, more, cause):
    with pytest.raises(UsageError, match=cause):
        check_job(job(block={"x_m": [7], "y_m": [7, 8]} | block, **more))

"""The example's mesh and design in an open page, against its tables. The browser test shares its page with these."""

import pytest

from tests.ekijo.report.on_the_map import click_map, shapes
from tests.studies import rows


def click_cell(page, example, code):
    click_map(page, *rows(example, f"SELECT lon, lat FROM mesh_hazard WHERE mesh_code = '{code}'")[0], "hazard")
    assert code in page.inner_text("#hazard .cell-name")


def check_the_mesh(page, example):
    cells = "FROM mesh_hazard WHERE scenario = 'aij'"
    counts = dict(rows(example, f"SELECT pl_class, count(*) {cells} GROUP BY ALL"))
    for grade, name in enumerate((None, "very_low", "low", "high", "very_high"), -1):
        assert len(shapes(page, f"cells {grade}", "hazard")[0]["boxes"]) == counts.get(name, 0)

    [(code, pl, lon)] = rows(example, f"SELECT mesh_code, pl, lon {cells} AND pl > 5 ORDER BY pl, mesh_code LIMIT 1")
    click_cell(page, example, code)
    assert f"PL {pl:.1f}" in page.inner_text("#hazard .cell")
    page.select_option("#hazard [name=depth]", "8")
    page.select_option("#hazard [name=direction]", "column")
    along = rows(
        example,
        f"""SELECT mesh_code, pl, probability FROM mesh_hazard JOIN mesh_probability USING (scenario, mesh_code)
        WHERE scenario = 'aij' AND depth_m = 8 AND abs(lon - {lon}) < 1e-6 ORDER BY lat""",
    )
    said = {cell: None if p is None else f"{int(100 * p)}%" if p >= 0.01 else "<1%" for cell, _, p in along}
    section = page.locator("#hazard .cut").evaluate("plot => [plot.data[0].y, plot.data[2].text[7]]")
    assert section == [[value for _, value, _ in along], list(said.values())]
    assert f"{said[code]}probability at 8 m" in page.text_content("#hazard .cell")

    click_cell(page, example, rows(example, f"SELECT min(mesh_code) {cells} AND pl IS NULL")[0][0])
    assert page.inner_text("#hazard .cell").count("Not assessed") == 2  # neither PL nor a probability


def check_the_design(page, example):
    chosen = "FROM grid_wall_cells WHERE chosen"
    [(bottom_m, volume_m3)] = rows(example, f"SELECT DISTINCT wall_bottom_m, improved_volume_m3 {chosen}")
    assert f"down to {bottom_m:g} m are the shallowest" in page.inner_text(".verdict")
    assert f"{volume_m3:.0f} m³" in page.inner_text(".verdict")
    assert "the motion is synthetic" in page.inner_text("#designs .note")
    results = rows(example, "SELECT if(passes, 'Passes', 'Fails') FROM bearing_checks ORDER BY \"case\"")
    assert page.locator(".bearing b").all_inner_texts() == [result for (result,) in results]
    fl = rows(
        example,
        f"SELECT fl, fl_across FROM grid_wall_depths WHERE (wall_bottom_m, cell) = ({bottom_m}, 2) ORDER BY depth_m",
    )
    # After the untreated ground come the cells shaken along the row, then across it.
    drawn = page.locator(".safety").evaluate("plot => [plot.data[2].x, plot.data[2 + (plot.data.length - 1) / 2].x]")
    for line, values in zip(drawn, zip(*fl, strict=True), strict=True):
        assert line == pytest.approx([value and min(value, 2.5) for value in values], abs=0.00051)

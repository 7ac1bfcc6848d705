import json

import lxml.html
import numpy as np
import pytest
from typer.testing import CliRunner

from ekijo import UsageError, connect
from ekijo.cli import build_app
from ekijo.example.design import DESIGN, write_design
from ekijo.report.page import render_report
from tests.studies import deliver, night, rows

NO_WALLS = DESIGN[: DESIGN.index("[grid_wall]")] + DESIGN[DESIGN.index("[house]") :]


def run(folder, text, *flags):
    write_design(folder, np.random.default_rng(0))
    (folder / "a.toml").write_text(text)
    return CliRunner().invoke(build_app(), ["design", *map(str, (folder / "a.toml", *flags))], catch_exceptions=False)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("vs_m_s = 150, n", "vs_m_s = 0, n", r"layers\[3\].vs_m_s"),
        ("bottom_m = 7, unit", "bottom_m = 4, unit", r"layers\[3\].bottom_m is not below"),
        ("top_m = 1.5", "top_m = 1.5\nbottom_m = 17", "grid_wall.bottom_m lies below the layers"),
        ("synthetic.AT2", "house-lots.toml", r"motion\[1\].record.*cannot be read"),
        ("synthetic.AT2", "none.AT2", "is no file"),
        (", friction_deg = 30", "", r"layers\[1\] lies under the footing"),
        ("water_table_m = 1.5", "water_table_m = 8", "every check would pass"),
        ("surface_pga_gal = 190", "pga_gal = 1.9", "looks like g"),
        ("widths_m", "width_m", "widths_m"),
    ],
)
def test_a_wrong_design_is_named_before_anything_is_computed(tmp_path, monkeypatch, old, new, cause):
    monkeypatch.delattr("transforms.countermeasures.design.respond")
    with pytest.raises(UsageError, match=cause):
        run(tmp_path, DESIGN.replace(old, new))


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_command_prints_and_draws_a_wall(tmp_path):
    text = DESIGN.replace("top_m = 1.5", "top_m = 1.5\nbottom_m = 8")
    cells = json.loads(run(tmp_path, text, "--format", "json", "--plot", tmp_path / "a.svg", "--lang", "ja").stdout)
    assert [(cell["wall_bottom_m"], cell["area_m2"]) for cell in cells if cell["cell"] == 1] == [(None, 182), (8, 182)]
    assert "壁の下端深度" in (tmp_path / "a.svg").read_text("utf-8")


def test_a_study_runs_each_design_once_and_a_wrong_one_costs_only_itself(study, tmp_path, monkeypatch):
    alone = json.loads(run(tmp_path, NO_WALLS, "--table", "site_response", "--format", "json").stdout)
    from_boring = 'boring = "ｂ-1"\n' + NO_WALLS[NO_WALLS.index("base") : NO_WALLS.index("layers")]
    from_boring += NO_WALLS[NO_WALLS.index("[[motion]]") :].replace("synthetic.AT2", "../motions/synthetic.AT2")
    designs = {"a": NO_WALLS, "log": from_boring, "lost": from_boring.replace("ｂ-1", "B-9"), "torn": DESIGN[:400]}
    deliver(study, {f"designs/2011-03-20/{name}.toml": text for name, text in designs.items()})
    deliver(study, {"motions/2011-03-20/synthetic.AT2": (tmp_path / "synthetic.AT2").read_bytes()})
    night(study)
    published = rows(study, "SELECT depth_m, fl FROM site_response WHERE design = 'a'")
    assert published == [(row["depth_m"], row["fl"]) for row in alone]
    assert rows(study, "SELECT design, round(surface_pga_gal, -1), water_table_m FROM designs") == [
        ("a", 190, 1.5),
        ("log", 190, 1),
    ]
    assert rows(study, "SELECT passes FROM bearing_checks WHERE design = 'a' ORDER BY \"case\"") == [(False,), (True,)]
    rejected = rows(study, "SELECT path FROM quality_issues WHERE code = 'design_unusable'")
    assert rejected == [("designs/2011-03-20/lost.toml",), ("designs/2011-03-20/torn.toml",)]

    monkeypatch.delattr("transforms.countermeasures.design.respond")
    deliver(study, {"designs/2011-03-21/a.toml": NO_WALLS + "# only a comment is new\n"})
    night(study)
    assert rows(study, "SELECT depth_m, fl FROM site_response WHERE design = 'a'") == published


def test_a_layer_with_no_strength_is_named_alone_and_in_a_study(study, tmp_path):
    text = NO_WALLS.replace(", friction_deg = 28", "")
    assert "design_strength_missing" not in run(tmp_path, NO_WALLS).stderr
    assert "warning: design_strength_missing (2)" in run(tmp_path, text).stderr
    files = {
        "designs/2011-03-20/a.toml": text,
        "designs/2011-03-20/synthetic.AT2": (tmp_path / "synthetic.AT2").read_bytes(),
    }
    deliver(study, files)
    night(study)
    assert rows(study, "SELECT code, value FROM quality_issues WHERE code LIKE 'design%'") == [
        ("design_strength_missing", "2")
    ]
    assert rows(study, 'SELECT punching_kpa IS NULL FROM bearing_checks ORDER BY "case"') == [(False,), (True,)]


def test_a_pass_by_settlement_says_so(tmp_path):
    text = DESIGN.replace("top_m = 1.5", 'top_m = 1.5\nbottom_m = 5\ncriterion = "settlement"')
    result = run(
        tmp_path,
        text.replace(", n_value = 6, fines_pct = 20", "").replace("n_value = 9", "n_value = 3"),
        "--plot",
        tmp_path / "a.svg",
    )
    assert "warning: design_by_settlement (1, 2)" in result.stderr
    assert "by settlement only" in (tmp_path / "a.svg").read_text("utf-8")


def test_a_block_runs_alone_and_on_a_studys_borings(study, tmp_path):
    ground = DESIGN[: DESIGN.index("[grid_wall]")].replace("surface_pga_gal = 190", "pga_gal = 80")
    block = "[block]\nx_m = [8]\ny_m = [8, 8]\ntop_m = 1.5\nbottom_m = 8\n"
    lots = json.loads(run(tmp_path, ground + block, "--format", "json").stdout)
    assert [(lot["row"], lot["wall_bottom_m"], lot["passes"]) for lot in lots] == [(1, 8, True), (2, 8, True)]
    logged = ground.replace("water_table_m = 1.5", 'boring = "B-1"')
    logged = logged[: logged.index("layers")] + logged[logged.index("[[motion]]") :]
    logged += (
        block + 'strength_mpa = 0.1\nshear_modulus_mpa = 651\nrows = [{ water_table_m = 1.5 }, { boring = "B-2" }]\n'
    )
    with pytest.raises(UsageError, match="boring needs a study"):
        run(tmp_path, ground + block + 'rows = [{}, { boring = "B-2" }]')
    files = {"a.toml": ground + block, "weak.toml": logged, "synthetic.AT2": (tmp_path / "synthetic.AT2").read_bytes()}
    deliver(study, {f"designs/2011-03-20/{name}": content for name, content in files.items()})
    night(study)
    assert rows(study, "SELECT min_fl FROM block_lots WHERE design = 'a'") == [(lot["min_fl"],) for lot in lots]
    weak = "SELECT boring, water_table_m, wall_bottom_m FROM block_lots WHERE design = 'weak'"
    assert rows(study, weak) == [(None, 1.5, None), ("B-2", 2, None)]
    assert rows(study, "SELECT value FROM quality_issues WHERE code = 'design_lots_fail'") == [("1, 2",)]
    with connect(study) as release:
        passing, failing = lxml.html.fromstring(render_report(release, "en")).find_class("sheet")
    # (8.85 × 16.85 - 2 × 7.15²) × 6.5
    assert "All 2 lots pass" in passing.text_content() and "305 m³" in passing.text_content()
    assert "not designed" in failing.text_content() and "m³" not in failing.text_content()

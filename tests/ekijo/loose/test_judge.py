import json
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx
from typer.testing import CliRunner

import ekijo
from ekijo.cli import build_app
from tests.reading import layer, log, spt, water
from tests.studies import cli

pytestmark = pytest.mark.filterwarnings("ignore:.*guideline ranks land")

QUAKE = ekijo.Scenario(name="quake", method="jra2012", pga_gal=300)
SITES = pd.DataFrame({"boring": ["B-1"], "lon": 139.9, "lat": 35.6, "地下水位": 1})
LAYERS = pd.DataFrame({"boring": "B-1", "bottom_m": [6, 20], "soil": ["中砂", "粘土"]})
TESTS = pd.DataFrame({"boring": "B-1", "start_depth_m": [3.85, 8.15], "n_value": [5, "自沈"]})


def run(*arguments):
    return CliRunner().invoke(build_app(), ["judge", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def xml(tmp_path):
    (path := tmp_path / "a.xml").write_text(log(layer(6, "中砂"), spt(3.85, 5), water(1), name="$a^$"), "utf-8")
    return path


def test_it_gives_the_pipelines_rows(built_study):
    logs = ekijo.read_borings(built_study / "inbox" / "borings")
    with ekijo.connect(built_study) as connection:
        for table, depths in (("liquefaction_borings", False), ("liquefaction_depths", True)):
            published = connection.sql(f"FROM {table} ORDER BY boring_id").df()
            ours = ekijo.judge(logs, QUAKE, depths=depths).sort_values("boring_id")[published.columns]
            assert json.loads(ours.to_json(orient="records")) == json.loads(published.to_json(orient="records"))


def test_frames_are_read_as_tables_are():
    """At 4 m: σv = 78, σ'v = 48.6, N1 = 7.167, R = 0.1811, L = 0.4618."""
    samples = pd.DataFrame({"boring": ["B-1"], "top_m": 3, "bottom_m": 4, "fines_pct": 5})
    logs = ekijo.read_borings(SITES.set_index("boring"), [LAYERS, TESTS], samples)
    sheet = ekijo.judge(logs, ekijo.Scenario(method="jra2012", pga_gal=300), depths=True)
    assert sheet.loc[0, ["boring", "fines_pct", "fl"]].tolist() == ["B-1", 5, approx(0.3921, rel=1e-3)]
    assert sheet["n_value"].tolist() == [5, 0]
    assert logs.findings.empty


def test_bad_frames_and_settings_are_named():
    with pytest.warns(UserWarning, match="rejected: borings frame 3"):
        logs = ekijo.read_borings(SITES, LAYERS, TESTS.assign(n_value=[5, -2]))
    with pytest.raises(ekijo.UsageError, match=r"tests\.n_value holds -1"):
        ekijo.judge(replace(logs, tests=logs.tests.assign(n_value=-1.0)), QUAKE)
    with pytest.raises(ekijo.UsageError, match="judge_silt"):
        ekijo.judge(logs, QUAKE, ground={"judge_slit": False})
    with pytest.raises(ekijo.UsageError, match="No boring could be read"):
        ekijo.read_borings(LAYERS)
    with pytest.warns(UserWarning, match="cw has no effect"):
        ekijo.judge(logs, ekijo.Scenario(method="aij2001", pga_gal=200, magnitude=7, cw=1))


def test_the_command_loads_no_heavy_library_and_warns_of_an_idle_flag(xml):
    flags = ("--method", "jra2012", "--pga", 300, "--cs", 80, "--format", "json")
    done = cli("judge", xml, *flags, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert json.loads(done.stdout)[0]["min_fl"] == approx(0.3921, rel=1e-3)
    assert "warning: --cs has no effect" in done.stderr
    assert not [
        name for name in ("prefect", "great_expectations", "matplotlib", "scipy") if f" {name}\n" in done.stderr
    ]


def test_water_replaces_a_logged_level_only_when_asked(xml):
    flags = ("--method", "jra2012", "--pga", 300, "--water", 2, "--format", "json")
    kept, replaced = run(xml, *flags), run(xml, *flags, "--no-logged-water")
    assert [json.loads(done.stdout)[0]["water_table_m"] for done in (kept, replaced)] == [1, 2]
    assert "--no-logged-water" in kept.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("jra2012", "--pga", 2), "--pga: a PGA of 2 looks like g or m/s²"),
        (("jra2012", "--pga", "nan"), "--pga"),
        (("aij2019", "--pga", 200, "--magnitude", 75), "--magnitude: a magnitude of 75 is out of range"),
        (("bi2014", "--pga", 200), "needs the earthquake's magnitude"),
        (("jra2012", "--pga", 200, "--plot", "a.bmp"), "end its name in .png"),
    ],
)
def test_wrong_flags_are_refused(xml, flags, cause):
    with pytest.raises(ekijo.UsageError, match=cause):
        run(xml, "--method", *flags)


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_sheet_is_drawn_also_for_a_log_with_nothing_to_judge(xml, tmp_path):
    (tmp_path / "bare.xml").write_text(log(name="空"), "utf-8")
    done = run(
        tmp_path, "--method", "aij2001", "--pga", 300, "--magnitude", 7, "--depths", "--plot", tmp_path / "a.svg"
    )
    picture = (tmp_path / "a.svg").read_text("utf-8")
    assert all(text in picture for text in ("中砂", "$a^$", "1.00 m", "no_layers", "IPAexGothic"))
    assert done.stdout.splitlines()[2].split()[:4] == ["$a^$", "4.0", "中砂", "5.0"]


def test_pl_is_shown_with_what_it_rests_on(xml, tmp_path):
    """One test at 4 m in a log of 6 m, with no sample: 1.5 m above its reach and 0.5 m below are untested."""
    done = run(xml, "--method", "jra2012", "--pga", 300, "--plot", tmp_path / "a.svg")
    heading, _, row = (line.split() for line in done.stdout.splitlines())
    shown = dict(zip(heading, row, strict=True))
    assert [shown[name] for name in ("pl_is_lower_bound", "pl_assumed_share", "untested_m")] == ["true", "1.0", "2.0"]
    assert "PL 24.3 or more,  100% of it on assumed fines content" in (tmp_path / "a.svg").read_text("utf-8")
    assert "ranks land under M7.5 and 200 gal" in done.stderr
    with pytest.warns(UserWarning, match="ranks land under M7.5 and 200 gal"):
        result = ekijo.judge(ekijo.read_borings(xml), QUAKE)
    assert result.loc[0, ["pl_is_lower_bound", "pl_assumed_share"]].tolist() == [True, 1]

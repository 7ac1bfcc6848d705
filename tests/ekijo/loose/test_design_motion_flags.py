import json

import pandas as pd
import pytest
from pytest import approx

import ekijo
from tests.reading import element, layer, log, spt, water
from tests.studies import command

DESIGN = ("--method", "jra2017", "--design-motion", "2-II", "--zone", "B1")


@pytest.fixture
def xml(tmp_path):
    ages = [
        element("地質時代", 上端深度=a, 下端深度=b, 地質時代名=name)
        for a, b, name in ((0, 3, "完新世"), (3, 7, "更新世"))
    ]
    rows = [*(layer(bottom, "中砂") for bottom in (2, 4, 6, 8)), *(spt(start, 8) for start in (1.35, 2.85, 4.85, 6.85))]
    (path := tmp_path / "a.xml").write_text(log(*rows, water(1), *ages), "utf-8")
    return path


def test_the_command_gives_the_type_and_the_layers(xml, tmp_path):
    done = command("judge", xml, *DESIGN, "--format", "json", "--plot", tmp_path / "a.svg")
    [row] = json.loads(done.stdout)
    assert [row["tg_s"], row["ground_type"], row["khgl"]] == [approx(0.2), "II", approx(0.595)]
    assert "--ground-type" in done.stderr
    assert "ground type II (assumed), khgL 0.595" in (tmp_path / "a.svg").read_text("utf-8")
    (tmp_path / "own.csv").write_text(
        "孔名,上端深度,下端深度,判定対象,R\nB-1,2,4,×,\nB-1,6,8,,2.5\nB-1,0,2,多分,\n", "cp932"
    )
    flags = ("--ground-type", "I", "--skip-age", "更新世", "--overrides", tmp_path / "own.csv", "--lower-water", 0.2)
    done = command("judge", xml, *DESIGN, *flags, "--layers", "--format", "json")
    rows = json.loads(done.stdout)
    assert [row["no_de_reason"] for row in rows] == [None, "not_judged", "not_judged", None]
    assert (rows[0]["top_m"], rows[3]["de"], "多分" in done.stderr) == (1.2, 1, True)
    assert "logged_n_value" in command("judge", xml, *DESIGN, "--depths", "--n-factor", 0.9).stdout


def test_python_reads_ages_and_overrides(xml):
    logs = ekijo.read_borings(xml)
    assert logs.layers["age"].fillna("").tolist() == ["完新世", "完新世 / 更新世", "更新世", ""]
    scenario = ekijo.Scenario(method="jra2012", design_motion="2-I", zone="C", ground_type="II")
    own = pd.DataFrame({"boring": ["B-1", "B-9"], "top_m": 4, "bottom_m": 6, "judged": False})
    with pytest.warns(UserWarning) as caught:
        layers = ekijo.judge(logs, scenario, layers=True, overrides=own)
    assert layers.loc[2, ["boring", "no_de_reason"]].tolist() == ["B-1", "not_judged"]
    assert any("B-9" in str(warning.message) for warning in caught)
    with pytest.raises(ekijo.UsageError, match="No override could be read"):
        ekijo.judge(logs, scenario, overrides=own.drop(columns="judged"))
    with pytest.raises(ekijo.UsageError, match="one at a time"):
        ekijo.judge(logs, scenario, depths=True, layers=True)

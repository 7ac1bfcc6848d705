import subprocess
import sys

import pytest
from pydantic import ValidationError

from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Scenario

VALID = {"name": "s", "method": "jra2012", "pga_gal": 200}


@pytest.mark.parametrize(
    ("change", "cure"),
    [
        ({"pga_gal": 0.3}, "0.3 g is 294 gal"),
        ({"pga_gal": 3.5}, "3.5 m/s² is 350 gal"),
        ({"pga_gal": -200}, "20 to 3000 gal"),
        ({"pga_gal": float("nan")}, "finite"),
        ({"method": "aij2001"}, "aij2001 needs the earthquake's magnitude"),
        ({"method": "jra"}, "use one of jra2012, jra2017"),
        ({"magnitude": 75}, "5.0 to 9.5"),
        ({"motion_type": "III"}, "'I' or 'II'"),
        ({"name": " "}, "blank"),
        ({"districts": {"K": {"method": "aij2001"}}}, "aij2001 in district K needs"),
        ({"districts": {"K": {"pga_gal": 2}}}, "looks like g"),
        ({"districts": {"K": {"default_water_table_m": -1}}}, "greater than or equal to 0"),
        ({"districts": {"K": {"name": "other"}}}, "Extra inputs"),
        ({"districts": {"K": {}, "ｋ": {}}}, "keep one"),
    ],
)
def test_a_wrong_scenario_is_refused_with_its_cure(change, cure):
    with pytest.raises(ValidationError, match=cure):
        Scenario(**VALID | change)


@pytest.mark.parametrize(
    ("settings", "cure"),
    [
        ({"soil_names": {"改良土": "sand"}}, "use one of topsoil"),
        ({"strata": {"Fs": ["埋土"], "Bs": ["埋土"]}}, "under both Fs and Bs"),
        ({"fines_from_n1": "tokyo"}, 'write "urayasu"'),
        ({"fines_from_n1": {"Fs": [1, 0, 1]}}, "b above 0"),
    ],
)
def test_wrong_ground_settings_are_refused_with_their_cure(settings, cure):
    with pytest.raises(ValidationError, match=cure):
        GroundSettings(**settings)


def test_a_district_changes_only_what_it_names():
    changes = {"motion_type": 2, "h2_stratum": "", "soil_names": {"Ａ": "silt"}, "strata": {"Bs": ["b"]}}
    scenario = Scenario(**VALID, districts={"K": changes})
    study = GroundSettings(
        judge_silt=False, h2_stratum="Fs", soil_names={"a": "clay", "b": "clay"}, strata={"Fs": ["a", "b"]}
    )
    judgement = scenario.judgement_in("K")
    assert (judgement.method, judgement.pga_gal, judgement.motion_type) == ("jra2012", 200, "II")
    assert scenario.ground_in("K", study) == GroundSettings(
        judge_silt=False, soil_names={"Ａ": "silt", "b": "clay"}, strata={"Fs": ["a"], "Bs": ["b"]}
    )
    assert Scenario.model_validate_json(scenario.model_dump_json()) == scenario


def test_settings_load_without_pandas():
    script = "import sys, transforms.settings.scenario; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0

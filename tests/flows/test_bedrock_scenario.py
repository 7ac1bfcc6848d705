import numpy as np
import pytest
from pydantic import ValidationError

from tests.judged_logs import described, log
from tests.studies import FILES, command, make_study, night, point, rows
from transforms.countermeasures.response.profile import Profile
from transforms.countermeasures.response.stage import batches_of
from transforms.ground.logs import logs_of
from transforms.readers.motions import Motion
from transforms.settings.design import Base, Layer
from transforms.settings.scenario import Scenario

SETTINGS = """
[study]
name = "small"

[hazard]

[[scenario]]
name = "rock"
method = "aij2001"
magnitude = 7.5
bedrock_record = "wave.AT2"
bedrock_pga_gal = 150

[[scenario]]
name = "unread"
method = "jra2012"
bedrock_record = "broken.AT2"
"""
TIME_S = np.arange(1000) * 0.01
WAVE = (np.exp(-(((TIME_S - 4) / 1.5) ** 2)) * np.sin(2 * np.pi * 1.3 * (TIME_S - 4))).round(5)
HEADER = "SYNTHETIC\nNO EARTHQUAKE, 090\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= 1000, DT= .01 SEC,\n"
MORE = {
    "motions/2011-03-01/wave.AT2": HEADER + "\n".join(map(str, WAVE / 10)),
    "motions/2011-03-01/broken.AT2": HEADER,
    "borings/2011-03-01/layers.csv": "boring,bottom_m,soil,vs_m_s\n"
    "B-1,6,中砂,\nB-1,20,粘土,200\nB-2,6,中砂,\nB-2,20,粘土,\n",
}
# A seam of mud just under the surface, too weak to carry the sand above it.
FAILING = {
    "borings/2011-03-02/more_sites.csv": f"boring,lon,lat,water_table_m\nB-3,{point(150, 10)},0\n",
    "borings/2011-03-02/more_layers.csv": "boring,bottom_m,soil,vs_m_s,unit_weight_kn_m3\n"
    "B-3,4,中砂,200,10\nB-3,4.05,粘土,20,10\n",
    "borings/2011-03-02/more_tests.csv": "boring,start_depth_m,n_value\nB-3,1.85,5\n",
}


def test_borings_are_judged_by_their_own_response(tmp_path):
    from benchmarks.validation.site_response import by_pystrata

    study = make_study(tmp_path / "study", FILES | MORE | FAILING, SETTINGS)
    night(study)

    sand = {"vs_m_s": 80 * 5 ** (1 / 3)}
    layers = [Layer(bottom_m=1, unit_weight_kn_m3=18, **sand), Layer(bottom_m=6, unit_weight_kn_m3=20, **sand)]
    layers.append(Layer(bottom_m=20, unit_weight_kn_m3=16.5, vs_m_s=200, reference_strain_pct=0.2))
    profile = Profile.of(layers, Base(unit_weight_kn_m3=20, vs_m_s=400), 1).divided(1)
    surface_gal, stress_kpa = by_pystrata(profile, 150 * WAVE / WAVE.max(), 0.01, max_iterations=60)
    ((pga_gal, rd, load),) = rows(
        study,
        "SELECT pga_gal, rd, stress_ratio FROM liquefaction_depths JOIN borings USING (boring_id) "
        "WHERE scenario = 'rock' AND boring = 'B-1'",
    )
    assert pga_gal == pytest.approx(surface_gal, rel=0.01)
    assert load == pytest.approx(0.65 * stress_kpa[3:5].mean() / (78 - 29.4), rel=0.01)  # the test is at 4 m
    assert load == pytest.approx(0.65 * rd * pga_gal / 980 * 78 / (78 - 29.4))

    results = "SELECT boring, pl IS NULL, skip_reason, critical_pga_gal FROM liquefaction_borings WHERE scenario = "
    assert rows(study, f"{results} 'rock' ORDER BY 1") == [
        ("B-1", False, None, None),
        ("B-2", False, None, None),
        ("B-3", True, "no_shaking", None),
    ]
    assert {row[1:] for row in rows(study, f"{results} 'unread'")} == {(True, "no_shaking", None)}
    found = set(rows(study, "SELECT code, value FROM quality_issues"))
    assert {("no_site_response", "B-3"), ("base_assumed", "B-1"), ("bedrock_record_unusable", "broken.AT2")} <= found
    [(english, japanese)] = rows(
        study, "SELECT message, message_ja FROM quality_issues WHERE code = 'no_site_response'"
    )
    assert "no shaking. The site response does not converge" in english and "収束しない" in japanese
    assert rows(study, "SELECT count(pga_gal), count(pl) > 0 FROM mesh_hazard WHERE scenario = 'rock'") == [(0, True)]
    assert rows(study, "SELECT DISTINCT probability, skip_reason FROM mesh_probability") == [(None, "no_shaking")]
    assert command("report", study).returncode == 0


def test_a_new_or_changed_boring_changes_only_its_batch():
    def digests(n_values):
        tables = described(*(log([(5, "砂")], [(2, n)], name=f"B-{at}") for at, n in enumerate(n_values)))
        logs = logs_of(*(tables[name] for name in ("borings", "soil_layers", "spt_tests", "soil_tests")))
        batches = batches_of(logs, Scenario(method="jra2012", bedrock_record="a"), Motion("", WAVE, 0.01, "EW"))
        return {batch.digest() for batch in batches}

    before = digests([5] * 12)
    assert len(before) > 6
    assert len(digests([5] * 13) - before) == len(digests([6] + [5] * 11) - before) == 1


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"pga_gal": 200, "bedrock_record": "a"}, "both set"),
        ({"pga_gal": 200, "bedrock_pga_gal": 100}, "needs a bedrock_record"),
        ({"bedrock_record": "a", "districts": {"x": {"pga_gal": 200, "bedrock_vs_m_s": 300}}}, "in district x needs"),
        ({"bedrock_record": "nearest"}, "name one file"),
    ],
)
def test_settings_that_cannot_be_meant(settings, message):
    with pytest.raises(ValidationError, match=message):
        Scenario(method="jra2012", **settings)

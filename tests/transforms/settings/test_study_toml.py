import pytest

from tests.studies import SETTINGS
from transforms.base.errors import UsageError
from transforms.settings.parse import parse_toml
from transforms.settings.study import Settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SETTINGS + "[roads]\nsegmnet_m = 50", 'roads.segmnet_m: unknown key; did you mean "segment_m"?'),
        (SETTINGS.replace("pga_gal", "pga"), 'scenario[1].pga: unknown key; did you mean "pga_gal"?'),
        (SETTINGS + "judge_silt = false", "scenario[1].judge_silt: unknown key; it belongs under [ground]"),
        (SETTINGS + "[scenario.districts.A]\nmetod = 'x'", 'districts.A.metod: unknown key; did you mean "method"?'),
        (SETTINGS + "[surface]", 'surface: unknown key; did you mean "surfaces"?'),
        (SETTINGS + "[sources.road]", '"road" is no source; did you mean "roads"?'),
        (SETTINGS + "[sources.roads]\ncolumns = { rout = 'a' }", 'did you mean "route"?'),
        (SETTINGS + "[sources.roads]\ncrs = 'EPSG:1'", "no known coordinate system"),
        (SETTINGS + "[sources.roads]\nwithdraw = 'a.csv'", "should be a list"),
        (SETTINGS + "[roads]\nsegment_m = -1", "roads.segment_m: should be greater than or equal to 1, not -1"),
        (SETTINGS + "[schedule]\ncron = '61 2 * * *'", "schedule.cron"),
        (SETTINGS + "[schedule]\ntimezone = 'JST+9h'", "no time zone"),
        (SETTINGS.replace('"small"', '"small"\ncrs = "EPSG:6668"'), "not in metres"),
        (SETTINGS.replace("[[scenario]]", "[scenario]"), "with double brackets"),
        (SETTINGS + SETTINGS[SETTINGS.index("[[") :], '2 scenarios are named "quake"'),
        (SETTINGS.replace("jra2012", "aij2001"), "magnitude"),
        ('[study]\nname = "a"', "scenario: is required"),
        ("[study]\nname = a", "line 2"),
    ],
)
def test_a_mistake_is_named_with_its_cure(text, message):
    with pytest.raises(UsageError) as error:
        parse_toml(text.encode(), Settings, "study.toml")
    assert message in str(error.value).splitlines()[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16"])
def test_settings_are_read_as_notepad_saves_them(encoding):
    data = SETTINGS.replace("small", "浦安").replace("\n", "\r\n").encode(encoding)
    assert parse_toml(data, Settings, "study.toml").study.name == "浦安"

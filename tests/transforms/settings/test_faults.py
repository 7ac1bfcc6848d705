"""A wrong setting in Japanese, and where there is no study."""

import re
from datetime import datetime

import pytest
from pydantic import ValidationError

from tests.studies import SETTINGS
from transforms.base.errors import UsageError
from transforms.messages.message import without_study
from transforms.settings.design import Curve, Design, DesignMotion, GridWall, House, Layer
from transforms.settings.ground import GroundSettings
from transforms.settings.hazard import HazardSettings
from transforms.settings.parse import checked, parse_toml
from transforms.settings.scenario import Scenario
from transforms.settings.sources.section import SourceSettings
from transforms.settings.study import ScheduleSettings, Settings

ENGLISH = re.compile(r"詳細|[A-Za-z]{2,} [a-z]{2,}")
ODD_VALUES = (-1, 0, 1.5, 20, 1e9, float("nan"), True, "", "x", "2011-13-01", datetime(2011, 3, 11, 14), [], [1], {})
ODD_VALUES += ({"a": 1}, {"a": [1, 2]}, {"a": [1, 2, 3, 4]}, [5] * 31)
MODELS = (Settings, Scenario, GroundSettings, HazardSettings, ScheduleSettings, SourceSettings)
MODELS += (Design, Layer, Curve, DesignMotion, GridWall, House)


def fault_of(text):
    with pytest.raises(UsageError) as error:
        parse_toml(text.encode(), Settings, "study.toml")
    return error.value.message


@pytest.mark.parametrize("model", MODELS)
def test_any_value_of_any_setting_is_refused_in_japanese_and_in_pydantics_english(model):
    for settings in ({name: value} for name in model.model_fields for value in ODD_VALUES):
        try:
            model.model_validate(settings)
        except ValidationError as error:
            first = error.errors()[0]
            with pytest.raises(UsageError) as refused:
                checked(model, settings)
            assert not ENGLISH.search(refused.value.message.text("ja"))
            if first["type"] not in ("missing", "value_error", "tuple_type", "extra_forbidden"):
                assert first["msg"].removeprefix("Input ") in refused.value.message.text("en")


@pytest.mark.parametrize(
    ("added", "japanese"),
    [
        ("[roads]\nsegment_m = -1", "study.toml: roads.segment_m: -1 は指定できません。1 以上の値を指定してください。"),
        ("[roads]\nsegmnet_m = 50", "「segment_m」の誤りではありませんか。"),
        ("[scenario.districts.A]\nmethod = 'aij2001'", "地区「A」では、aij2001 による判定に地震のマグニチュードが必要"),
        ("[sources.borings]\nset = { n_value = 'x' }", "「x」を解釈できません。"),
        ("[schedule]\ncron = '61 2 * * *'", "分（0〜59）"),
    ],
)
def test_a_wrong_setting_in_japanese(added, japanese):
    said = fault_of(SETTINGS + added).text("ja")
    assert japanese in said and not ENGLISH.search(said)


@pytest.mark.parametrize(
    ("line", "place", "cause"),
    [
        ("name\u3000= 1", "2 行目 5 文字目", "全角の空白"),
        ("name ＝ 1", "2 行目 6 文字目", "全角の文字「＝」"),
        ("name = ２００\r\n", "2 行目 8 文字目", "全角の文字「２」"),
        ("name = “a”", "2 行目 8 文字目", "全角の文字「“」"),
        ("name = 浦安", "2 行目 8 文字目", "値として読み取れません"),
        ("name = 200 gal", "2 行目 12 文字目", "余分な文字"),
        ("名前 = 1", "2 行目 1 文字目", "日本語のキーには引用符"),
        ('name = "a\n', "2 行目 10 文字目", "引用符が閉じられていません"),
        ("name = 'a", "末尾", "引用符が閉じられていません"),
        ('name = "C:\\data"', "2 行目 13 文字目", "パスの区切り"),
        ("name = [1 2]", "2 行目 11 文字目", "括弧"),
        ("name 1", "2 行目 6 文字目", "= がありません"),
        ("[study]", "2 行目 7 文字目", "2 回"),
    ],
)
def test_a_slip_of_syntax_in_japanese(line, place, cause):
    said = fault_of(f"[study]\n{line}").text("ja")
    assert place in said and cause in said and not ENGLISH.search(said)


@pytest.mark.parametrize("lang", ["en", "ja"])
@pytest.mark.parametrize(("settings", "flag"), [({"pga_gal": 200}, "--magnitude"), ({"magnitude": 7}, "--pga_gal")])
def test_without_a_study_the_cure_names_the_flag(settings, flag, lang):
    with without_study("--{}".format), pytest.raises(UsageError) as error:
        checked(Scenario, {"method": "aij2001"} | settings)
    assert flag in (said := error.value.message.text(lang)) and "=" not in said

"""Expected texts are what Excel's rules for number formats give, without the rounding."""

from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from transforms.readers.tables.number_formats import has_meaning, shown


@pytest.mark.parametrize(
    ("code", "value", "text"),
    [
        ("0%", 0.35, "35%"),
        ("0%", 0.07125, "7.125%"),
        ("0.0%;[Red]-0.0%", -0.29, "-29%"),
        ('0"%"', 35, "35%"),
        ('0.0"km"', 1.234, "1.234km"),
        (r"#,##0.0\ \k\m_ ", 1200.0, "1200km"),
        ('General"mm"', 50.0, "50mm"),
        ('G/標準"ｃｍ"', 5.5, "5.5ｃｍ"),
        ('0.0,"km"', 1250, "1.25km"),
        ('"No."0', 5, "No.5"),
        ('"No."0"+"00.0', 512.25, "No.5+12.25"),
        ('0"k"000', 12030, "12k030"),
        ('0"k"000', 30.5, "0k030.5"),
        ('#"K"+000"m"', 123456, "123K+456m"),
        ('0"+"000', 1200.5, "1200.5m"),
        ('0"+"00', 1234, "12+34"),
        ('"B-"00', 7, "B-07"),
        ('"B-"@', "7a", "B-7a"),
        ('0"°"00"′"00.0"″"', 353905.25, "35°39′05.25″"),
        ('0.00"′"00', 35.391, "35.39′10"),
        ('[h]"°"mm"′"ss"″"', timedelta(hours=139, minutes=54, seconds=30), "139°54′30″"),
        ('"GL-"0.00', 1.5, "GL-1.5"),
        ('"GL-"0.00', -1.5, "-GL-1.5"),
        ('"GL"+0.00;"GL"-0.00', -1.5, "GL-1.5"),
        ('"T.P."0.0"m"', -0.5, "T.P.-0.5m"),
        ('0.0"m";"▲"0.0"m"', -2, "-2m"),
        (r'0"cm"_);\(0"cm"\)', -2, "-2cm"),
        ('0.0"km";-0.0"km";"-"', 0, "0km"),
        ('[<1000]0"m";0.0,"km"', 800, "800m"),
        ('[<1000]0"m";0.0,"km"', 1500, "1.5km"),
        ('[=1]"有";[=0]"無";0', 0, "無"),
        ('0.0"km"', "不明", None),
        ('"B-"@', "#REF!", None),
        ("0%", True, None),
    ],
)
def test_a_value_is_shown_with_its_meaning(code, value, text):
    assert has_meaning(code)
    assert shown(value, code) == text


@pytest.mark.parametrize(
    "code",
    [
        "General",
        "@",
        "000",
        "0.00_ ",
        "0.00E+00",
        "# ?/?",
        "#,##0_);[Red]\\(#,##0\\)",
        '0.0;"▲ "0.0',
        '_ * #,##0_ ;_ * \\-#,##0_ ;_ * "-"_ ;_ @_ ',
        '"¥"#,##0',
        '#,##0"台/日"',
        'yyyy"年"m"月"d"日"',
        "[$-411]ge.m.d;@",
        "mm:ss.0",
        ";;;",
    ],
)
def test_an_ordinary_format_changes_nothing(code):
    assert not has_meaning(code)


@given(st.text('0#?.,;%"\\[]<=1k+-@_* ', max_size=12), st.floats(allow_nan=False, allow_infinity=False))
def test_any_format_gives_text_or_nothing(code, value):
    assert isinstance(shown(value, code), str | None)

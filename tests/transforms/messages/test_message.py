import pickle
import sys

import pandas as pd
import pytest

from transforms.base.errors import UsageError
from transforms.base.findings import findings_for
from transforms.base.threads import in_threads
from transforms.messages import catalogue
from transforms.messages.language import language
from transforms.messages.message import say, without_study

ENTRIES = """
[dry]
severity = "assumed"
title = { en = "Dry", ja = "水位なし" }
cause = { en = "{name} has no water to {depth_m:.1f} m;", ja = "{name} は {depth_m:.1f} m まで水位がありません。" }
cure = { en = "edit study.toml.", ja = "study.toml を直します。" }
loose_cure = { en = "give {option[water]}.", ja = "{option[water]} を指定します。" }

["dry.twice"]
cause = { en = "{names:or} is dry.", ja = "{names:or}に水位がありません。" }
cure = { en = "Look.", ja = "確認します。" }

[second]
text = { en = "the second", ja = "2本目" }
"""


@pytest.fixture
def small_catalogue(tmp_path, monkeypatch):
    (tmp_path / "findings").mkdir()
    (tmp_path / "findings/water.toml").write_text(ENTRIES, "utf-8")
    monkeypatch.setattr(catalogue, "_FOLDER", tmp_path)
    catalogue._paths_by_key.cache_clear()
    yield
    catalogue._paths_by_key.cache_clear()
    catalogue.entry.cache_clear()


def test_a_variant_with_a_list_that_holds_a_message(small_catalogue):
    message = say("dry.twice", names=["B-1", say("second")])
    assert (message.code, message.severity) == ("dry", "assumed")
    assert message.text("en") == "B-1 or the second is dry. Look."
    assert message.text("ja") == "B-1または2本目に水位がありません。確認します。"


def test_each_row_gets_its_own_values_and_users_braces_stay_text(small_catalogue):
    rows = pd.DataFrame({"source_file": "a.csv", "name": ["skipped", "{0.x}", "B", "{0.x}"]}, [9, 7, 5, 3])
    found = findings_for(rows[1:], say("dry", name=rows["name"], depth_m=2.04))
    assert found["message"].tolist() == [f"{name} has no water to 2.0 m; edit study.toml." for name in rows["name"][1:]]
    assert found["message_ja"][1] == "B は 2.0 m まで水位がありません。study.toml を直します。"
    assert set(zip(found["severity"], found["code"], found["records"], strict=True)) == {("assumed", "dry", 0)}


def test_without_a_study_the_cure_names_an_option_in_every_thread(small_catalogue):
    with without_study("--{}".format):
        messages = list(in_threads(lambda name: say("dry", name=name, depth_m=1), ["A", "B"]))
    assert messages[1].text("en") == "B has no water to 1.0 m; give --water."


def test_an_error_speaks_the_users_language_also_from_another_process(small_catalogue, monkeypatch):
    error = pickle.loads(pickle.dumps(UsageError(say("second"))))
    assert str(error) == "the second"
    monkeypatch.setenv("EKIJO_LANG", "ja")
    assert str(error) == "2本目"


@pytest.mark.parametrize(
    ("environment", "at_a_terminal", "expected"),
    [
        ({"LANG": "ja_JP.UTF-8"}, True, "ja"),
        ({"LANG": "ja_JP.UTF-8"}, False, "en"),
        ({"LANG": "ja_JP.UTF-8", "LC_ALL": "fr_FR"}, True, "en"),
        ({"LANG": "ja_JP.UTF-8", "EKIJO_LANG": "en"}, True, "en"),
        ({"EKIJO_LANG": "JA"}, False, "ja"),
    ],
)
def test_the_language(monkeypatch, environment, at_a_terminal, expected):
    for name in ("EKIJO_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(name, environment.get(name, ""))
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: at_a_terminal)
    assert language() == expected

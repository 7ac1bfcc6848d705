import inspect
import re

import pytest

import ekijo
from ekijo.loose.spelling import as_flag, as_keyword
from tests.contract import commands
from tests.reading import layer, log, spt
from tests.studies import command
from transforms.messages.catalogue import entries
from transforms.settings.ground import GroundSettings

NAMED = {
    name
    for one in entries()
    for sentence in (one.cause, one.cure, one.loose_cure, one.text)
    for text in sentence.values()
    for name in re.findall(r"\{option\[(\w+)\]\}", text)
}


def test_every_option_that_a_cure_names_has_a_flag_and_a_keyword():
    assert "pga_gal" in NAMED
    flags = {line.removeprefix("command judge ") for line in commands()}
    assert [name for name in NAMED if not set(as_flag(name).split("/")) <= flags] == []
    parameters = [name for call in (ekijo.judge, ekijo.read_borings) for name in inspect.signature(call).parameters]
    keywords = {*parameters, *ekijo.Scenario.model_fields, *GroundSettings.model_fields}
    assert [name for name in NAMED if name not in keywords or "=" not in as_keyword(name)] == []


def test_a_cure_names_the_flag_or_the_keyword_and_no_study(tmp_path):
    (path := tmp_path / "dry.xml").write_text(log(layer(6, "中砂"), spt(3.85, 5)), "utf-8")
    told = command("judge", path, "--method", "jra2012", "--pga", 300).stderr
    assert ("--water" in told, "study.toml" in told, "default_water_table_m" in told) == (True, False, False)
    with pytest.warns(UserWarning, match=re.escape("Scenario(pga_gal=...)")):
        ekijo.judge(ekijo.read_borings(path), ekijo.Scenario(method="jra2012", pga_gal=300))

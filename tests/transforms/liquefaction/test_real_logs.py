import pytest

from tests.judged_logs import as_declared
from transforms.ground.stage import describe_ground
from transforms.linking.borings import link_borings
from transforms.liquefaction.stage import judge_borings
from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Scenario
from transforms.settings.sources.section import SourceSettings
from transforms.sources.registry import SOURCES


def described_folder(folder):
    paths = sorted(path for path in folder.rglob("*") if path.suffix.lower() == ".xml")
    files = [InputFile(str(path), str(path.relative_to(folder)), path.read_bytes()) for path in paths]
    read = read_files(SOURCES["soil_tests"], [], SourceSettings())
    read |= read_files(SOURCES["borings"], files, SourceSettings())
    linked = link_borings(**{name: table for name, table in read.items() if name.startswith("logged_")})
    tables = describe_ground(*(linked[name] for name in ("sites", "layers", "tests", "samples")), GroundSettings())
    del tables["findings"]
    return as_declared(tables)


def test_the_fukui_plain(real_data):
    """A separate implementation gives a median PL near 9 for the borings whose soil names are plain."""
    ground = described_folder(real_data / "fukui_plain")
    layers = ground["soil_layers"].query("top_m < 20")
    assert layers.dropna(subset="soil")["soil_class"].notna().mean() > 0.99

    scenario = Scenario(name="s", method="jra2012", pga_gal=300)
    judged = as_declared(judge_borings(**ground, ground_settings=GroundSettings(), scenario_settings=(scenario,)))
    results = judged["liquefaction_borings"]
    plain = ~results["boring_id"].isin(layers["boring_id"][layers["soil_class_source"] != "name"])
    assert results["pl"][plain].median() == pytest.approx(9, abs=0.5)

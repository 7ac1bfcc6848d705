import io
import re
import tomllib
import zipfile
from collections import Counter
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from lxml import etree

from ekijo.example.boring_xml import Layer, Log, Spt, boring_xml
from ekijo.example.borings import make_borings
from ekijo.example.damage import DAMAGE_RULE
from ekijo.example.inbox import FLAWS
from ekijo.example.study import write_example
from ekijo.example.town import DISTRICTS
from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.settings.parse import parse_toml
from transforms.settings.study import Settings
from transforms.sources.registry import SOURCES

ZONE_IX = "EPSG:6677"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    write_example(folder)
    return folder


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file()}


def layer(study, pattern):
    (path,) = study.glob(f"inbox/{pattern}")
    return gpd.read_file(path).to_crs(ZONE_IX)


def damage(study):
    table = pd.concat(
        [pd.read_csv(path, encoding="cp932") for path in sorted(study.glob("inbox/damage/*/*.csv"))], ignore_index=True
    )
    points = gpd.points_from_xy(table["経度"], table["緯度"], crs="EPSG:6668")
    return gpd.GeoDataFrame(table, geometry=points).to_crs(ZONE_IX)


def test_every_call_writes_the_same_bytes_even_over_an_earlier_copy(study, tmp_path):
    write_example(tmp_path)
    write_example(tmp_path)
    assert contents(tmp_path) == contents(study)


def test_no_file_holds_the_time_of_writing(study):
    base = {path.suffix: content for path, content in contents(study).items()}
    assert tuple(base[".dbf"][1:4]) == (2011 - 1900, 3, 1)
    assert b"2011-03-01T00:00:00.000Z" in base[".gpkg"]
    book = zipfile.ZipFile(io.BytesIO(base[".xlsx"]))
    assert set(re.findall(rb"\d{4}-\d\d-\d\d", book.read("docProps/core.xml"))) == {b"2011-03-01"}
    assert {member.date_time[0] for member in book.infolist()} == {1980}


def test_it_has_the_size_of_the_road_study(study):
    roads = layer(study, "roads/*/*.shp")
    assert len(layer(study, "districts/*/*")) == roads["district"].nunique() == 5
    assert roads["路線名"].nunique() == 140 < len(roads)
    assert roads.length.sum() == pytest.approx(80_000, abs=1)
    (sites,) = study.glob("inbox/borings/**/sites.csv")
    assert len(list(study.glob("inbox/borings/**/*.XML"))) + len(pd.read_csv(sites)) == 352


def test_roads_lie_inside_their_districts(study):
    joined = layer(study, "roads/*/*.shp").sjoin(layer(study, "districts/*/*"), how="left", predicate="within")
    assert joined["district_left"].tolist() == joined["district_right"].tolist()


def test_every_source_is_filled_from_dated_folders(study):
    paths = contents(study / "inbox")
    assert {path.parts[0] for path in paths} == {
        *("borings", "soil_tests", "roads", "pavement", "damage"),
        *("restrictions", "pipes", "landfill", "surroundings", "districts", "landforms", "designs"),
    }
    assert {path.parts[1] for path in paths} == {"2011-03-01", "2011-03-14", "2011-03-28", "2011-04-18"}


def test_it_says_that_it_is_synthetic_and_how_its_damage_was_made(study):
    settings = tomllib.loads((study / "study.toml").read_text("utf-8"))["study"]
    assert "synthetic" in settings["name"]
    assert settings["note"].startswith("This study is synthetic")
    assert damage(study)["出典"].str.contains("synthetic").all()
    for page in (study / "README.md", Path(__file__).parents[3] / "docs/explanation/example.md"):
        assert DAMAGE_RULE in page.read_text("utf-8")
        assert FLAWS in page.read_text("utf-8")


def test_logs_come_in_each_version_and_in_the_encoding_that_they_declare(study):
    trees = [etree.parse(path) for path in study.glob("inbox/borings/**/*.XML")]
    kinds = Counter((tree.getroot().get("DTD_version"), tree.docinfo.encoding) for tree in trees)
    assert set(kinds) == {("2.10", "Shift_JIS"), ("3.00", "Shift_JIS"), ("3.00", "UTF-8"), ("4.00", "Shift_JIS")}
    assert all("synthetic" in tree.findtext(".//調査名") for tree in trees)


@pytest.mark.parametrize(
    ("version", "soil_tag", "penetration"),
    [
        ("2.10", "土質岩種区分_土質岩種区分1", "35"),
        ("3.00", "岩石土区分_岩石土名", "35"),
        ("4.00", "工学的地質区分名現場土質名_工学的地質区分名現場土質名", "350"),
    ],
)
def test_a_log_is_written_in_its_version(version, soil_tag, penetration):
    log = Log("A & <B> ①", "B-1", 139.999999999, 35.5125, 2.0, 1.5, [Layer(3.0, "細砂", "As")], [Spt(1.15, 4, 35)])
    root = etree.fromstring(boring_xml(log, version))
    assert root.findtext(".//調査名") == "A & <B> ①"
    assert root.findtext(f".//{soil_tag}") == "細砂"
    assert root.findtext(".//標準貫入試験_合計貫入量") == penetration
    assert [root.findtext(f".//経度_{part}") for part in "度分秒"] == ["140", "0", "0.0000"]
    assert [root.findtext(f".//緯度_{part}") for part in "度分秒"] == ["35", "30", "45.0000"]


def test_samples_follow_the_published_fines():
    # Imagawa-2's As2 has 23.5% fines, with a deviation of 6.2.
    logs, samples = make_borings(DISTRICTS[-1], np.random.default_rng(0))
    layers = {log.boring: log.layers for log in logs}
    fines = [
        sample.fines_pct
        for sample in samples
        if next(layer.stratum for layer in layers[sample.boring] if layer.bottom_m > sample.top_m) == "As2"
    ]
    assert np.mean(fines) == pytest.approx(23.5, abs=3 * 6.2 / np.sqrt(len(fines)))


def test_damage_is_of_every_kind_and_on_surveyed_roads_but_for_one_record(study):
    records, roads = damage(study), layer(study, "roads/*/*.shp")
    assert set(records["被害形態"]) == {
        "噴砂",
        "亀裂",
        "段差",
        "隆起",
        "マンホール浮上",
        "沈下",
        "付帯構造物",
        "その他",
    }
    distance_m = records.distance(roads.union_all())
    assert (distance_m.iloc[:-1] < 3.1).all()
    assert distance_m.iloc[-1] > 50
    unsurveyed = set(roads.loc[roads["surveyed"] == 0, "路線名"])
    assert len(unsurveyed) == 2
    assert unsurveyed.isdisjoint(records["路線名"])


def test_manholes_rise_only_over_pipes(study):
    records = damage(study)
    manholes = records[records["被害形態"] == "マンホール浮上"]
    assert (manholes.distance(layer(study, "pipes/*/*").union_all()) < 0.5).all()


def test_damage_is_commoner_on_young_landfill(study):
    years = damage(study).sjoin(layer(study, "landfill/*/*"), how="left")["埋立年"]
    assert (years >= 1972).sum() > 2 * (years < 1972).sum() > 4 * years.isna().sum() > 0


@pytest.mark.parametrize("source", SOURCES)
def test_the_readers_find_only_the_deliberate_bad_row(study, source):
    settings = parse_toml((study / "study.toml").read_bytes(), Settings, "study.toml")
    inbox = {path: content for path, content in contents(study / "inbox").items() if path.parts[0] == source}
    parts = {path.suffix: content for path, content in inbox.items() if path.suffix in (".dbf", ".shx", ".prj", ".cpg")}
    files = [InputFile(str(p), p.as_posix(), content, parts) for p, content in inbox.items() if p.suffix not in parts]
    found = read_files(SOURCES[source], files, settings.sources[source])["findings"]
    expected = [["out_of_range", "-3"]] if source == "borings" else []
    assert found[["code", "value"]].to_numpy().tolist() == expected

import io
import sqlite3
import zipfile
from contextlib import closing

import geopandas as gpd
import pytest
import shapely

from ekijo.loose.files import load_files
from tests.reading import codes, read
from transforms.readers.files.opened import InputFile

EDIT = "UPDATE a SET route = '{}'; UPDATE gpkg_contents SET last_change = '{}-01-01T00:00:00.000Z'"


@pytest.fixture(scope="module")
def copies(tmp_path_factory):
    """The file and its -wal while the road is renamed from 1 to 2, and the file once closed with the name 3."""
    path = tmp_path_factory.mktemp("gis") / "a.gpkg"
    line = shapely.LineString([(139.9, 35.65), (139.91, 35.65)])
    gpd.GeoDataFrame({"route": ["1"]}, geometry=[line], crs=6668).to_file(path, SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path)) as database:
        database.executescript(f"PRAGMA journal_mode = WAL; {EDIT.format(2, 2990)}")
        data, wal = path.read_bytes(), path.with_suffix(".gpkg-wal").read_bytes()
        database.executescript(EDIT.format(3, 2991))
    return data, wal, path.read_bytes()


def outcome(files):
    tables = read("roads", files)
    return tables["road_lines"]["route"].tolist(), codes(tables)


def test_saved_edits_are_read_from_a_folder_and_from_a_zip(copies, tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in {"a.gpkg": copies[0], "a.gpkg-wal": copies[1], "a.gpkg-shm": b"x"}.items():
            (tmp_path / name).write_bytes(data)
            archive.writestr(name, data)
    for files in (load_files([tmp_path]), load_files([tmp_path / "a.gpkg"]), {"a.zip": packed.getvalue()}):
        assert outcome(files) == (["2"], ["geopackage_open"])


def test_without_its_wal_a_file_is_said_to_be_taken_as_closed(copies):
    assert outcome({"a.gpkg": copies[0]}) == (["1"], ["geopackage_taken_as_closed"])
    assert outcome([InputFile("a", "a.gpkg", copies[2], {".gpkg-wal": b""})]) == (["3"], [])
    assert outcome({"a.gpkg-wal": copies[1]}) == ([], ["missing_companion"])


def test_a_wal_that_is_cut_damaged_or_stale_is_refused(copies):
    data, wal, later = copies
    flipped = wal[:-9] + bytes([wal[-9] ^ 1]) + wal[-8:]
    for main, edits in ((data, wal[:-100]), (data, flipped), (data, b"junk"), (later, wal)):
        assert outcome([InputFile("a", "a.gpkg", main, {".gpkg-wal": edits})]) == ([], ["unreadable_file"])

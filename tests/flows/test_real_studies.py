"""The two real studies. Their counts are those of the XML elements in the files."""

import shutil

import pytest

from tests.studies import SETTINGS, make_study, night, rows

TOTALS = "SELECT sum(records_read), sum(records_kept + records_rejected), count(*) FROM source_files"


def test_ishikawa(real_data, tmp_path):
    make_study(tmp_path, {}, SETTINGS + '[sources.roads]\ncolumns = { route = "N10_004" }\n')
    shutil.copytree(real_data / "ishikawa", tmp_path / "inbox", copy_function=shutil.copyfile)
    night(tmp_path)
    records = 300 + 2496 + 4001 + 73
    assert rows(tmp_path, TOTALS) == [(records, records, 301)]
    assert rows(tmp_path, "SELECT count(*), min(water_table_source) FROM borings") == [(298, "default")]
    assert rows(tmp_path, "SELECT sum(length_m) / 1000 FROM road_segments")[0][0] == pytest.approx(531, abs=0.5)
    assert rows(tmp_path, "SELECT crs FROM release_info") == [("EPSG:6675",)]
    assert rows(tmp_path, "SELECT count(traffic_rank) FROM segment_overlay") == [(0,)]  # nobody surveyed them


def test_the_fukui_plain(real_data, tmp_path):
    make_study(tmp_path, {})
    shutil.copytree(real_data / "fukui_plain", tmp_path / "inbox" / "borings", copy_function=shutil.copyfile)
    night(tmp_path, workers=2)
    [(read, accounted_for, files)] = rows(tmp_path, TOTALS)
    assert (accounted_for, files) == (read, 933)
    assert read >= 933 + 8760 + 15761 + 1487  # and the formation rows
    assert rows(tmp_path, "SELECT count(*) FROM borings") == [(925,)]
    # A separate implementation gives a median near 9.
    assert rows(tmp_path, "SELECT median(pl) FROM liquefaction_borings")[0][0] == pytest.approx(9, abs=1.5)

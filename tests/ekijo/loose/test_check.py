import json

import pytest

from ekijo.loose.checking import check_files
from ekijo.loose.files import load_files
from tests.motions import knet
from tests.reading import layer, layer_of, log, spt
from tests.studies import FILES, SETTINGS, cli, make_study
from tests.transforms.shaking.shaken import shakemap

DAMAGE = "被害形態,変位量(mm),経度,緯度\n段差,120,139.9,35.65\n段差,1,東,35.65\n".encode("cp932")


def checked(tmp_path, name, content, source=None):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return check_files(load_files([tmp_path / name]), source)[0]


@pytest.mark.parametrize(
    ("name", "content"),
    [("grid.xml", shakemap()), ("a.csv", "lon,lat,PGA\n136,36,250\n"), ("a.csv", "CODE,AVE_SI\n5436000811,5.5\n")],
    ids=["ShakeMap", "stations", "intensity"],
)
def test_a_file_of_shaking_is_known_without_its_folder(tmp_path, name, content):
    found = checked(tmp_path, name, content)
    assert (found.source, found.records_rejected) == ("motions", 0)


def test_check_shows_encoding_columns_rows_and_findings_and_writes_nothing(tmp_path):
    (tmp_path / "a.csv").write_bytes(DAMAGE)
    done = cli("check", "a.csv", "--format", "json", cwd=tmp_path, env={"PYTHONPROFILEIMPORTTIME": "1"})
    [found] = json.loads(done.stdout)
    assert (done.returncode, found["source"], found["encoding"]) == (0, "damage", "cp932")
    assert (found["records_read"], found["records_kept"], found["records_rejected"]) == (2, 1, 1)
    assert found["columns"]["damage"]["displacement_cm"] == "変位量(mm)"
    assert found["first_rows"]["damage_records"][0]["displacement_cm"] == 12
    assert [(one["place"], one["value"]) for one in found["findings"]] == [("row 3", "東")]
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]
    assert "prefect" not in done.stderr
    assert "great_expectations" not in done.stderr


def test_a_rejected_file_is_status_one(tmp_path):
    (tmp_path / "a.xml").write_text("<ボーリング情報><")
    (tmp_path / "b.csv").write_bytes(DAMAGE)
    done = cli("check", tmp_path)
    assert (done.returncode, "rejected" in done.stdout, "Traceback" in done.stderr) == (1, True, False)
    assert done.stdout.splitlines()[-3:] == [
        "2 files: 1 records kept, 1 rejected",
        "  rejected, not_a_number: 1",
        "  rejected, unreadable_file: 1",
    ]


def test_a_recipe_pasted_from_the_screen_has_the_file_read(tmp_path):
    lines = layer_of(("LINESTRING (139.9 35.65, 139.91 35.65)", {"item3": "国道8号"}))
    inbox = make_study(tmp_path, {"roads/2024-01-05/道路 [1].geojson": lines}) / "inbox"
    refused = cli("check", inbox)
    assert refused.returncode == 1
    recipe = "\n".join(line for line in refused.stdout.splitlines() if line.startswith("    "))
    (tmp_path / "study.toml").write_text(f"{SETTINGS}\n{recipe}\n", "utf-8")
    [found] = check_files(load_files([inbox]), None)
    assert (found.first_rows["road_lines"][0]["route"], found.findings) == ("国道8号", [])


@pytest.mark.parametrize(("path", "content"), [*FILES.items(), ("motions/a.EW", knet())])
def test_the_source_is_told_from_the_content(tmp_path, path, content):
    found = checked(tmp_path, "x." + path.rpartition(".")[2], content)
    assert (found.source, found.status, found.records_rejected) == (path.partition("/")[0], "read", 0)


def test_a_log_gets_the_findings_of_a_run(tmp_path):
    found = checked(tmp_path, "a.xml", log(layer(5, "謎の土"), layer(4), spt(1, 3)))
    assert {"unclassed_soil", "layer_out_of_order"} <= {one["code"] for one in found.findings}


def test_the_settings_of_the_surrounding_study_apply(tmp_path):
    files = {"pavement/a.csv": "R,pavement_cm\n1号,40\n"}
    make_study(tmp_path, files, SETTINGS + "[sources.pavement]\ncolumns = { route = 'R' }")
    assert check_files(load_files([tmp_path / "inbox"]), None)[0].records_kept == 1


@pytest.mark.parametrize(("lang", "line"), [("en", "Columns not read: '氏名'"), ("ja", "読み込まなかった列: '氏名'")])
def test_unread_columns_are_shown_without_their_cells(tmp_path, lang, line):
    assert checked(tmp_path, "a.csv", "lon,lat,kind,氏名\n139,35,step,山田\n").unread_columns == ["氏名"]
    shown = cli("check", tmp_path, "--source", "damage", env={"EKIJO_LANG": lang}).stdout
    assert (line in shown, "山田" in shown) == (True, False)

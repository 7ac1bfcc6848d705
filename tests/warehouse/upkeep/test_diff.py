import json

import pyarrow as pa

from tests.studies import FILES, SETTINGS, command, damage, deliver, night
from warehouse.upkeep.diff import compare_rows


def test_rows_are_matched_by_key_and_null_equals_null():
    old = pa.table({"id": [1, 2, 3, None], "pl": [None, 2.0, 3.0, 4.0], "source_place": list("abcd")})
    new = pa.table({"id": [1, 2, None, 5, 6], "pl": [None, None, 4.0, 5.0, 6.0], "source_place": list("vwxyz")})
    assert compare_rows("t", old, new, ["id"]) == ("t", 2, 1, 1, None)


def test_rows_with_no_key_are_multisets():
    assert compare_rows("t", pa.table({"a": [1, 1, 1, 2]}), pa.table({"a": [1, 2, 2]}), []) == ("t", 1, 2, None, None)


def test_another_version_may_have_other_columns_and_types():
    old = pa.table({"id": [1, 2], "n": [1, 2], "was": [0, 0]})
    new = pa.table({"id": ["1", "2"], "n": [1.0, 2.5], "is": [0, 0]})
    assert compare_rows("t", old, new, ["id"]) == ("t", 0, 0, 1, "new columns: is; columns gone: was")


def test_the_command_names_the_rows_the_files_and_the_setting(study):
    first = night(study).current_release_id
    deliver(study, {"damage/2011-04-02/damage.csv": damage(60, 150, 160)})
    (study / "study.toml").write_text(SETTINGS.replace("300", "250"))
    night(study, "2011-04-02")
    found = json.loads(command("diff", study, first[:8], "2011-04-02", "--format", "json").stdout)
    tables = {row["name"]: (row["added"], row["removed"], row["changed"]) for row in found if row["kind"] == "table"}
    assert tables["damage_points"] == (2, 1, 0)
    assert tables["liquefaction_borings"] == (0, 0, 2)
    assert "road_segments" not in tables
    causes = [(row["name"].split("@")[0], row["before"], row["after"]) for row in found if row["kind"] != "table"]
    assert causes == [
        (list(FILES)[-1], "read, dated 2011-03-14", "replaced, dated 2011-03-14"),
        ("damage/2011-04-02/damage.csv", None, "read, dated 2011-04-02"),
        ("scenario.quake.pga_gal", "300.0", "250.0"),
    ]
    assert "damage/2011-04-02/damage.csv@" in command("diff", study, "2011-04-01", "2011-04-02").stdout
    assert command("diff", study, "2011-04-01", "yesterday").returncode == 2

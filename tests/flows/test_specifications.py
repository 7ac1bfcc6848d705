"""A study under design motions and the engineer's own values, through the gates to the roads and the mesh."""

import re
from pathlib import Path

import pytest
from pytest import approx

from tests.studies import FILES, make_study, night, point, rows

SCENARIOS = {
    "as-is": "pga_gal = 300",
    "drained": "pga_gal = 300\nwater_table_change_m = 2",
    "design": 'design_motion = "2-I"\nzone = "A2"',
    "typed": 'design_motion = "2-I"\nzone = "A2"\nground_type = "II"',
    "441": "pga_gal = 441",
    "490": "pga_gal = 490",
    "mixed": 'pga_gal = 300\nwater_table_m = 2.5\ndistricts.east = { design_motion = "2-I", zone = "A2" }',
}
NUMBERS = range(12)
LOGS = {
    "sites": "boring,lon,lat,water_table_m,district\n"
    + "".join(
        f"B-{at},{point(at // 3 * 300 - 300, at % 3 * 300 - 290)},1,{'east' if at > 5 else 'west'}\n" for at in NUMBERS
    ),
    "layers": "boring,bottom_m,soil\n" + "".join(f"B-{at},8,中砂\nB-{at},20,砂岩\n" for at in NUMBERS),
    "tests": "boring,start_depth_m,n_value\n"
    + "".join(f"B-{at},{start},{8 + (at + start) % 3 - 3}\n" for at in NUMBERS for start in range(1, 8)),
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Mean N is about 6 over 8 m of sand on rock: TG is 0.22 s, and the type II."""
    settings = '[study]\nname = "s"\n[hazard]\nreach_m = 200\n[surfaces]\ncell_m = 100\n' + "".join(
        f'[[scenario]]\nname = "{name}"\nmethod = "jra2012"\n{lines}\n' for name, lines in SCENARIOS.items()
    )
    files = FILES | {f"borings/2011-03-01/{name}.csv": text for name, text in LOGS.items()}
    files["overrides/2011-03-01/own.csv"] = "boring,top_m,bottom_m,resistance_ratio\nB-5,3,5,0.25\nX,1,2,0.3\n"
    folder = make_study(tmp_path_factory.mktemp("specifications") / "study", files, settings)
    night(folder)
    return folder


def of(study, table, column, scenario):
    return [row[0] for row in rows(study, f"SELECT {column} FROM {table} WHERE scenario = '{scenario}'")]


@pytest.mark.parametrize("table", ["liquefaction_borings", "segment_overlay", "mesh_hazard"])
def test_ground_of_type_ii_is_as_under_441_gal(study, table):
    expected = of(study, table, "pl", "441")
    assert min(expected) > 15
    for scenario in ("design", "typed"):
        assert of(study, table, "pl", scenario) == approx(expected)
    assert None not in of(study, table, "pl", "mixed")


def test_only_a_set_type_gives_a_place_its_pga(study):
    for table in ("segment_ground", "mesh_hazard"):
        pgas = [set(of(study, table, "pga_gal", scenario)) for scenario in ("design", "typed", "mixed")]
        assert pgas == [{None}, {441}, {300, None}]
    chances = {name: of(study, "mesh_probability", "probability", name) for name in SCENARIOS}
    assert (chances["design"], chances["typed"]) == (chances["490"], chances["441"])
    assert sum(filter(None, chances["drained"])) < sum(filter(None, chances["as-is"]))


def test_the_water_table_follows_the_scenario(study):
    for table in ("segment_overlay", "mesh_columns"):
        for scenario, depth_m in (("as-is", 1), ("drained", 3), ("mixed", 2.5)):
            known = [value for value in of(study, table, "water_table_m", scenario) if value is not None]
            assert (min(known), max(known)) == approx((depth_m, depth_m))


def test_the_documented_query_compares_drainage(study):
    page = (Path(__file__).parents[2] / "docs/how-to/own-values.md").read_text("utf-8")
    compared = rows(study, re.findall(r"```sql\n(.*?)```", page, re.DOTALL)[0])
    assert len(compared) == len(of(study, "segment_overlay", "pl", "as-is"))
    assert all(drained < as_is for *_, as_is, drained in compared)


def test_overrides_are_accounted_for(study):
    counts = "SELECT records_read, records_kept, records_rejected FROM source_files WHERE source = 'overrides'"
    assert rows(study, counts) == [(2, 1, 1)]
    assert rows(study, "SELECT tests FROM overrides") == [(2,)]
    codes = rows(study, "SELECT code FROM quality_issues WHERE source = 'overrides' ORDER BY code")
    assert codes == [("override_not_used",), ("unknown_boring",)]

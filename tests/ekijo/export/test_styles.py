"""The styles' rules are run by SQLite on the exported layers, so they must fit the real columns and values."""

import sqlite3
from collections import Counter
from contextlib import closing
from xml.etree import ElementTree

import pyogrio
import pytest

from benchmarks.report import in_memory
from ekijo.export.styles.classes import STYLED
from ekijo.export.writing import export_release

UNSURVEYED, UNKNOWN = "Not surveyed: damage unknown", "Unknown, which does not mean safe"


def exported(connection, path, tables, lang="en"):
    export_release(connection, path, tables, lang)
    return closing(sqlite3.connect(path))


def groups_of(package, layer, style):
    query = "SELECT styleQML FROM layer_styles WHERE f_table_name = ? AND styleName = ?"
    [(qml,)] = package.execute(query, (layer, style))
    return ElementTree.fromstring(qml).findall("renderer-v2/rules/rule")


def drawn(package, layer, style):
    """The label of each feature. None may be in two classes, or in no scenario's group."""
    labels = {}
    for group in groups_of(package, layer, style):
        *known, rest = group
        assert rest.get("filter") == "ELSE"
        members = f"SELECT fid FROM {layer} WHERE {group.get('filter')}"
        for rule in known:
            for (fid,) in package.execute(f"{members} AND ({rule.get('filter')})"):
                assert fid not in labels
                labels[fid] = rule.get("label")
        labels = {fid: rest.get("label") for (fid,) in package.execute(members)} | labels
    return [labels[fid] for (fid,) in package.execute(f"SELECT fid FROM {layer} ORDER BY fid")]


def test_in_the_example_just_what_is_null_is_drawn_as_unknown(example, tmp_path):
    with exported(in_memory(example), tmp_path / "a.gpkg", list(STYLED), "ja") as package:
        placed = """SELECT f_table_name, styleName, useAsDefault FROM layer_styles
            JOIN gpkg_geometry_columns ON table_name = f_table_name AND column_name = f_geometry_column"""
        styles = package.execute(placed).fetchall()
        assert styles == [(layer, name, name == names[0]) for layer, names in STYLED.items() for name in names]
        for layer, name, _ in styles:
            labels, groups = drawn(package, layer, name), groups_of(package, layer, name)
            assert [group.get("checkstate") for group in groups] == ["1", *"0" * (len(groups) - 1)]
            if name != "priority":
                is_unknown = "NOT surveyed" if name in ("traffic_rank", "vertical_rank") else f"{name} IS NULL"
                unknowns = [bool(one) for (one,) in package.execute(f"SELECT {is_unknown} FROM {layer} ORDER BY fid")]
                assert [label == groups[0][-1].get("label") for label in labels] == unknowns
        assert "大：通行止め・緊急工事" in drawn(package, "segment_overlay", "traffic_rank")
        classes = Counter(label.split("：")[0] for label in drawn(package, "mesh_hazard", "pl"))
        assert package.execute("SELECT count(*) FROM mesh_hazard WHERE pl_class = 'high'").fetchone() == (
            classes["高い"],
        )


def test_the_forecast_has_its_segments_lines_its_classes_and_its_basis(example, tmp_path):
    connection = in_memory(example)
    connection.execute("DELETE FROM segment_forecast WHERE rowid >= 5")
    connection.execute("UPDATE segment_forecast SET basis = 'hazus'")
    connection.execute("UPDATE segment_forecast SET p_damage = [0, 0.05, 0.2, 0.5, NULL][rowid + 1]")
    with exported(connection, tmp_path / "a.gpkg", ["segment_forecast", "road_segments"]) as package:
        chances = [one for (one,) in package.execute("SELECT p_damage FROM segment_forecast ORDER BY fid")]
        assert dict(zip(chances, drawn(package, "segment_forecast", "p_damage"), strict=True)) == {
            **{0: "Under 5%", 0.05: "5% to under 20%", 0.2: "20% to under 50%", 0.5: "50% or more"},
            None: "Not assessed, which does not mean safe",
        }
        assert "American" in groups_of(package, "segment_forecast", "p_damage")[0].get("label")
        same_line = "SELECT count(*) FROM segment_forecast JOIN road_segments USING (segment_id, geom)"
        assert package.execute(same_line).fetchone() == (5,)


@pytest.mark.parametrize(
    ("layer", "style", "changes", "label"),
    [
        ("segment_overlay", "traffic_rank", "traffic_rank = NULL, surveyed = true", "Restricted, kind unknown"),
        ("segment_overlay", "traffic_rank", "traffic_rank = NULL, surveyed = false", UNSURVEYED),
        (
            "segment_overlay",
            "traffic_rank",
            "traffic_rank = 'none', surveyed_source = 'reach'",
            "Survey assumed, no matched record",
        ),
        ("segment_overlay", "pl", "pl = 5, scenario = 'it''s <&>'", "Low: up to 5"),
        ("segment_overlay", "pl", "pl = NULL", UNKNOWN),
        ("liquefaction_borings", "pl", "pl = 0, pl_is_lower_bound = false", "Very low: PL 0"),
        ("liquefaction_borings", "pl", "pl = 0, pl_is_lower_bound = true", "Very low: PL 0, or worse (a lower bound)"),
        ("liquefaction_borings", "pl", "pl = 15.1, pl_is_lower_bound = true", "Very high: over 15"),
    ],
)
def test_a_value_has_its_class(built_study, tmp_path, layer, style, changes, label):
    connection = in_memory(built_study)
    connection.execute(f"UPDATE {layer} SET {changes}")
    with exported(connection, tmp_path / "a.gpkg", [layer]) as package:
        assert set(drawn(package, layer, style)) == {label}


def test_with_no_survey_the_default_is_pl_and_with_no_styled_layer_there_is_no_table(built_study, tmp_path):
    connection = in_memory(built_study)
    connection.execute("UPDATE segment_overlay SET traffic_rank = NULL, vertical_rank = NULL, surveyed = false")
    with exported(connection, tmp_path / "a.gpkg", ["segment_overlay"]) as package:
        assert package.execute("SELECT styleName FROM layer_styles WHERE useAsDefault").fetchall() == [("pl",)]
    export_release(connection, tmp_path / "b.gpkg", ["borings"], "en")
    assert pyogrio.list_layers(tmp_path / "b.gpkg").tolist() == [["borings", "Point"]]

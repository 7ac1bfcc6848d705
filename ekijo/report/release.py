"""What every part of the report is given, and what it gives back."""

import json
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection

from ekijo.report.coverage import Coverage
from ekijo.report.first_version import stand_in
from ekijo.report.forecast import Forecast


@dataclass(frozen=True)
class Part:
    view: dict[str, Any] = field(default_factory=dict)
    """For its template."""
    data: dict[str, Any] = field(default_factory=dict)
    """For its script."""
    shows_damage: bool = False
    """If so, the page heads it with what the damage figures leave out."""


@dataclass
class Release:
    """The scripts know a scenario, a segment and a boring by its position in the lists here."""

    connection: DuckDBPyConnection
    lang: str

    def frame(self, query: str, *parameters: object) -> pd.DataFrame:
        return self.connection.execute(query, parameters).df()

    def rows(self, query: str, *parameters: object) -> list[dict[str, Any]]:
        """Unknown is None."""
        cursor = self.connection.execute(query, parameters)
        names = [description[0] for description in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    def has_rows(self, table: str) -> bool:
        """False also for a table that an older release lacks."""
        there = self.rows("SELECT 1 FROM information_schema.tables WHERE table_name = ?", table)
        return bool(there and self.rows(f"SELECT 1 FROM {table} LIMIT 1"))

    def has_column(self, table: str, column: str) -> bool:
        query = "SELECT 1 FROM information_schema.columns WHERE table_name = ? AND column_name = ?"
        return bool(self.rows(query, table, column))

    @cached_property
    def is_first_version(self) -> bool:
        return not self.rows("SELECT 1 FROM information_schema.tables WHERE table_name = 'survey_coverage'")

    def table(self, name: str) -> str:
        """What to write after FROM, to have today's columns from any release."""
        return stand_in(name) if self.is_first_version else name

    @cached_property
    def coverages(self) -> list[Coverage]:
        """That of each scenario."""
        figures = ", ".join(f"coalesce({one.name}, 0) AS {one.name}" for one in fields(Coverage) if one.name != "event")
        query = f"SELECT event, {figures} FROM {self.table('survey_coverage')} WHERE scenario = ?"
        return [Coverage(**self.rows(query, scenario)[0]) for scenario in self.scenarios]

    @cached_property
    def info(self) -> dict[str, Any]:
        return self.rows("SELECT * FROM release_info")[0]

    @cached_property
    def settings(self) -> dict[str, Any]:
        return json.loads(self.info["settings"])

    @cached_property
    def scenarios(self) -> list[str]:
        return [scenario["name"] for scenario in self.settings["scenario"]]

    @cached_property
    def overlays(self) -> list[pd.DataFrame]:
        """`segment_overlay` of each scenario, with each segment's shaking and why it has no PL."""
        query = f"""
            SELECT o.*, g.pga_gal, g.skip_reason FROM {self.table("segment_overlay")} o
            LEFT JOIN {self.table("segment_ground")} g USING (scenario, segment_id)
            WHERE scenario = ? ORDER BY route, from_m"""
        return [self.frame(query, scenario) for scenario in self.scenarios]

    @property
    def segments(self) -> pd.DataFrame:
        """For the columns that no scenario changes."""
        return self.overlays[0]

    @cached_property
    def judgements(self) -> list[pd.DataFrame]:
        """`liquefaction_borings` of each scenario, with a row and a name for every boring."""
        query = f"""
            SELECT b.boring_id, coalesce(b.boring, b.source_file) AS boring, b.survey, b.district, b.lon, b.lat,
                   j.* EXCLUDE (boring_id, boring, district)
            FROM borings b LEFT JOIN {self.table("liquefaction_borings")} j
                ON j.boring_id = b.boring_id AND scenario = ?
            ORDER BY b.boring_id"""
        return [self.frame(query, scenario) for scenario in self.scenarios]

    @property
    def borings(self) -> pd.DataFrame:
        return self.judgements[0]

    @cached_property
    def forecast(self) -> Forecast | None:
        """None in a study that asks for none, and in a release from before there were forecasts."""
        if not self.has_rows("scenario_forecast"):
            return None
        # Some columns are renamed, to stand beside those of the overlay in the page.
        segments = """
            SELECT s.length_m, f.* EXCLUDE (length_m) RENAME (skip_reason AS forecast_skip_reason,
                settlement_cm AS expected_settlement_cm, settlement_low_cm AS expected_settlement_cm_low,
                settlement_high_cm AS expected_settlement_cm_high)
            FROM road_segments s LEFT JOIN segment_forecast f ON f.segment_id = s.segment_id AND scenario = ?
            ORDER BY s.route, from_m"""
        places = """
            SELECT n.*, (from_m + to_m) / 2 AS chainage_m FROM next_borings n JOIN road_segments USING (segment_id)
            WHERE scenario = ? ORDER BY priority"""
        names = self.scenarios
        return Forecast(
            basis=self.rows("FROM forecast_basis")[0],
            skill={row["outcome"]: row for row in self.rows("FROM damage_model_skill")},
            totals=[self.rows("FROM scenario_forecast WHERE scenario = ?", name)[0] for name in names],
            routes=[self.frame("FROM route_forecast WHERE scenario = ? ORDER BY route", name) for name in names],
            segments=[self.frame(segments, name) for name in names],
            next_borings=[self.frame(places, name) for name in names],
        )


def listed(values: pd.Series, decimals: int = 2) -> list[Any]:
    """A column for a script: rounded, with None for unknown."""
    if values.dtype.kind == "f":
        values = values.round(decimals)
    return values.astype(object).where(values.notna(), None).tolist()


def columns(frame: pd.DataFrame, names: tuple[str, ...], decimals: int = 2) -> dict[str, list[Any]]:
    return {name: listed(frame[name], decimals) for name in names}


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows for a template, with None for unknown and their `position` in the whole."""
    return frame.astype(object).where(frame.notna(), None).reset_index(names="position").to_dict("records")

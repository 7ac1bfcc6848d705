"""Which earthquake a record belongs to."""

from collections.abc import Iterator, Sequence

import pandas as pd

from transforms.base.findings import findings_for, study_finding
from transforms.base.frames import Tables
from transforms.base.names import name_key
from transforms.messages.message import say
from transforms.settings.scenario import Scenario


def name_events(scenario_settings: Sequence[Scenario]) -> Tables:
    """The stage that gives each scenario's event, so that placing records need not be done again for a new PGA.

    Of spellings that differ in width, case or spaces, the first holds.
    """
    events = pd.Series({scenario.name: scenario.event for scenario in scenario_settings}, dtype="str")
    if events.notna().any():
        events = events.groupby(name_key(events)).transform("first").astype("str")
    return {"scenario_events": events.rename_axis("scenario").reset_index(name="event")}


def with_event_names(records: pd.DataFrame, events: pd.Series) -> pd.DataFrame:
    """Events as the scenarios spell them, so that the tables can be joined."""
    spellings = events.dropna().drop_duplicates()
    spelt = spellings.set_axis(name_key(spellings)).reindex(name_key(records["event"])).set_axis(records.index)
    return records.assign(event=spelt.fillna(records["event"]))


def of_event(records: pd.DataFrame, event: str | float) -> pd.DataFrame:
    """A scenario with no event takes all records."""
    return records if pd.isna(event) else records[records["event"] == event]


def event_findings(records: pd.DataFrame, events: pd.Series) -> Iterator[pd.DataFrame]:
    """`records` are the damage and the restrictions."""
    recorded = sorted(records["event"].dropna().unique())
    for scenario, event in events.items():
        if pd.isna(event) and name_key(records["event"]).nunique() > 1:
            yield study_finding(say("events_mixed", scenario=scenario), ", ".join(recorded))
        elif pd.notna(event) and event not in recorded:
            message = say("event_without_records", scenario=scenario, event=event)
            yield study_finding(message, ", ".join(recorded) or None)
    if events.notna().any():
        yield findings_for(records[records["event"].isna()].drop_duplicates("source_file"), say("record_without_event"))

"""Which earthquake a record belongs to."""

from collections.abc import Iterator, Sequence

import pandas as pd

from transforms.base.findings import findings_for, study_finding
from transforms.base.names import name_key
from transforms.messages.message import say
from transforms.settings.scenario import Scenario


def event_names(scenarios: Sequence[Scenario]) -> pd.Series:
    """Each scenario's event, by scenario. Of spellings that differ in width, case or spaces, the first holds."""
    events = pd.Series({scenario.name: scenario.event for scenario in scenarios}, dtype="str")
    return events.groupby(name_key(events)).transform("first").astype("str") if events.notna().any() else events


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

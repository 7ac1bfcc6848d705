"""Missed nights: one run covers them all."""

from datetime import UTC, date, datetime, timedelta

from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.runtime import deployment
from prefect.states import Cancelled

from transforms.messages.message import say
from warehouse.release.history import load_history
from warehouse.store.study import Study


def first_missed_day(study: Study) -> date | None:
    """None when the releases reach today. A study that has never run starts today."""
    today = study.load_settings().schedule.today()
    latest_day = load_history(study).latest_day
    first_day = date.fromisoformat(latest_day) + timedelta(days=1) if latest_day else today
    return first_day if first_day <= today else None


def cancel_overdue_nights() -> None:
    """Call from a night: it does the work of all the runs of its deployment that still wait."""
    if deployment.id is None:
        return
    overdue = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [deployment.id]},
            "state": {"type": {"any_": ["SCHEDULED"]}},
            "expected_start_time": {"before_": datetime.now(UTC)},
        }
    )
    with get_client(sync_client=True) as client:
        for run in client.read_flow_runs(flow_run_filter=overdue):
            client.set_flow_run_state(run.id, Cancelled(message=str(say("run.caught_up"))))

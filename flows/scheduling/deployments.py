"""A study's nightly and backfill deployment on a Prefect server."""

from datetime import date

from prefect import get_client
from prefect.client.schemas.actions import WorkPoolCreate
from prefect.client.schemas.filters import FlowRunFilter
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectAlreadyExists, PrefectHTTPStatusError
from prefect.schedules import Cron
from prefect.states import Crashed
from prefect.types.entrypoint import EntrypointType
from prefect.workers.process import ProcessWorker

from flows.orchestration.artifacts import name_on_server
from flows.orchestration.missed_nights import first_missed_day
from flows.prefect_flows import backfill_flow, nightly_flow
from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.store.study import Study


def study_deployments(study: Study, work_pool: str | None = None) -> list[RunnerDeployment]:
    schedule = study.load_settings().schedule
    return [
        RunnerDeployment.from_flow(
            flow,
            name=name_on_server(study),
            schedules=schedules,
            paused=False,
            parameters={"study": str(study.root)},
            tags=["ekijo"],
            work_pool_name=work_pool,
            entrypoint_type=EntrypointType.MODULE_PATH,  # the installed package, wherever it lies
        )
        for flow, schedules in (
            (nightly_flow, [Cron(schedule.cron, timezone=schedule.timezone, slug="nightly")]),
            (backfill_flow, None),
        )
    ]


def deploy(study: Study, work_pool: str | None = None) -> list[str]:
    """Create or update both deployments. Returns their full names."""
    if work_pool is not None:
        _ensure_pool(work_pool)
    deployments = study_deployments(study, work_pool)
    for deployment in deployments:
        deployment.apply()
    return [deployment.full_name for deployment in deployments]


def catch_up(study: Study) -> date | None:
    """Start a night at once if a day has no release, and return the first such day."""
    if first_day := first_missed_day(study):
        with get_client(sync_client=True) as client:
            nightly = client.read_deployment_by_name(f"{nightly_flow.name}/{name_on_server(study)}")
            client.create_flow_run_from_deployment(nightly.id, tags=["catch-up"])
    return first_day


def tidy_own_server(study: Study) -> None:
    """Its state travels with the folder: a copy must not keep the original's deployments, nor runs that were cut."""
    with get_client(sync_client=True) as client:
        for deployment in client.read_deployments():
            if "ekijo" in deployment.tags and deployment.name != name_on_server(study):
                client.delete_deployment(deployment.id)
        under_way = FlowRunFilter.model_validate({"state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}})
        for run in client.read_flow_runs(flow_run_filter=under_way):
            client.set_flow_run_state(run.id, Crashed(message=str(say("serve.ended_during_run"))), force=True)


def _ensure_pool(name: str) -> None:
    template = ProcessWorker.get_default_base_job_template()
    with get_client(sync_client=True) as client:
        try:
            client.create_work_pool(WorkPoolCreate(name=name, type="process", base_job_template=template))
        except ObjectAlreadyExists:
            pass
        except (ValueError, PrefectHTTPStatusError):
            raise EkijoError(say("work_pool_refused", name=name)) from None

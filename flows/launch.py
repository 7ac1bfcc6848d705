"""Starting the pipeline: without Prefect, as a subflow, on the server that Prefect's settings name, or on its own."""

import logging
import sys
from contextlib import ExitStack
from datetime import date

from flows.health.runs import noting_failure
from flows.orchestration.own_server import temporary_server
from flows.orchestration.user_settings import named_server, user_settings
from flows.pipeline import days_to_build, run_pipeline
from flows.plan import RunResult
from transforms.messages.message import say
from warehouse.store.study import Study

log = logging.getLogger("ekijo")


def launch(
    study: Study,
    first_day: date | None,
    last_day: date | None,
    *,
    direct: bool,
    workers: int | None,
    wait: bool,
    dask: str | None = None,
) -> RunResult:
    if direct:
        return run_pipeline(study, first_day, last_day, workers=workers, wait=wait, dask=dask)
    if _is_in_users_run():  # whose server, login and log hold, even where no setting names them
        return _as_flow(study, first_day, last_day, workers, wait, dask)
    with noting_failure(study, is_night=last_day is None), ExitStack() as stack:
        # Wrong settings or days stop the run before a server is started.
        days_to_build(first_day, last_day, study.load_settings().schedule.today())
        api_url, server = named_server(user_settings()), None
        if not api_url:
            log.info(say("run.temporary_server"))
            server = stack.enter_context(temporary_server())
            api_url = server.api_url
            _import_stages()  # while it starts

        from flows.orchestration.connection import talking_to

        with talking_to(api_url, server):
            return _as_flow(study, first_day, last_day, workers, wait, dask)


def _is_in_users_run() -> bool:
    context = sys.modules.get("prefect.context")  # not imported here: wrong settings would stop the import
    return bool(context and (context.FlowRunContext.get() or context.TaskRunContext.get()))


def _as_flow(
    study: Study, first_day: date | None, last_day: date | None, workers: int | None, wait: bool, dask: str | None
) -> RunResult:
    from flows.prefect_flows import run_flow

    return run_flow(str(study.root), first_day, last_day, workers, wait, dask)


def _import_stages() -> None:
    import flows.building.release  # noqa: F401
    from expectations.library import batch_definition

    batch_definition()

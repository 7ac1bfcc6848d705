"""Starting the pipeline, under Prefect or without it."""

from datetime import date

from flows.pipeline import days_to_build, run_pipeline
from flows.plan import RunResult
from warehouse.store.study import Study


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
    # Wrong settings or days stop the run before a server is started.
    days_to_build(first_day, last_day, study.load_settings().schedule.today())

    from flows.orchestration.connection import prefect_server

    with prefect_server(meanwhile=_import_stages):
        from flows.prefect_flows import run_flow

        return run_flow(str(study.root), first_day, last_day, workers, wait, dask)


def _import_stages() -> None:
    import flows.building.release
    import flows.prefect_flows  # noqa: F401
    from expectations.library import batch_definition

    batch_definition()

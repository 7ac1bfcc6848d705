"""Sending a run's batches to a Dask cluster. The functions are those of a local run."""

import logging
import math
import os
import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from distributed import KilledWorker, LocalCluster
from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect_dask import PrefectDaskClient

from flows.code_version import code_version
from flows.prefect_environment import on_temporary_server
from flows.workers.dask_parcel import run_parcel
from transforms.base.batches import batches_through
from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.store.study import Study

log = logging.getLogger("ekijo")

LOCAL = "local"
CONNECT_TIMEOUT_S, WORKER_TIMEOUT_S = 10, 60
# Many small items travel together, in enough parcels to keep every worker busy.
PARCELS_FOR_A_THREAD = 8


@contextmanager
def on_cluster(study: Study, address: str, workers: int | None) -> Iterator[None]:
    with ExitStack() as stack:
        target: Any = address
        if address == LOCAL:
            quiet = {"dashboard_address": "127.0.0.1:0", "silence_logs": logging.CRITICAL}
            count = workers or os.cpu_count()
            target = stack.enter_context(LocalCluster(host="127.0.0.1", n_workers=count, threads_per_worker=1, **quiet))
        try:
            client = stack.enter_context(PrefectDaskClient(target, timeout=CONNECT_TIMEOUT_S, set_as_default=False))
        except (OSError, ValueError):
            raise EkijoError(say("dask_unusable", address=address)) from None
        _wait_for_a_worker(client)
        log.info(say("run.dask_workers", count=len(client.nthreads())))
        stack.enter_context(batches_through(partial(_map, client, study)))
        yield


def _wait_for_a_worker(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=WORKER_TIMEOUT_S)
    except TimeoutError:
        raise EkijoError(say("dask_unusable.no_worker", seconds=WORKER_TIMEOUT_S)) from None


def _map(client: Any, study: Study, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    """Dask gives the parcels of a worker that dies to another."""
    size = math.ceil(len(items) / (PARCELS_FOR_A_THREAD * max(sum(client.nthreads().values()), 1))) or 1
    run = _as_task(function) if _is_on_shared_server() else run_parcel
    # As bytes, so that neither Prefect nor Dask looks through the frames inside.
    parcels = (pickle.dumps((function, items[start : start + size])) for start in range(0, len(items), size))
    futures = [client.submit(run, code_version(), str(study.store), parcel, pure=False) for parcel in parcels]
    try:
        for future in futures:
            yield from pickle.loads(_result(client, future))
            future.release()
    except KilledWorker:
        raise EkijoError(say("dask_unusable.workers_ended")) from None
    finally:
        client.cancel([future for future in futures if not future.done()])


def _result(client: Any, future: Any) -> bytes:
    while True:
        try:
            return future.result(timeout=WORKER_TIMEOUT_S)
        except TimeoutError:
            if future.done():
                raise
            _wait_for_a_worker(client)


def _is_on_shared_server() -> bool:
    """Other machines cannot reach a temporary server, so only with a lasting one is each parcel a Prefect task."""
    return FlowRunContext.get() is not None and not on_temporary_server.get()


def _as_task(function: Callable[[Any], Any]) -> Any:
    name = getattr(function, "func", function).__name__.strip("_")
    return task(name=name, cache_policy=NO_CACHE, persist_result=False)(run_parcel)

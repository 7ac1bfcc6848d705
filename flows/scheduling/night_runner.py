"""Prefect's runner for a study's deployments. It is a child process with a process group of its own, so that it and
its flow runs stop in order, and also when the parent is killed."""

import asyncio
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path

from flows.orchestration.own_server import last_line
from transforms.base.children import OWN_GROUP, STOP_TIMEOUT_S, child_command, kill_group
from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.store.study import Study

POLL_S = 3


def run_deployments(study: Study, settings: Mapping[str, str], check: Callable[[], None]) -> None:
    """Until an interrupt, or until `check` raises. `settings` are Prefect's, with the server's address and login."""
    environment = {**os.environ, **settings, "PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8"}
    # Prefect imports a flow from the working folder first, so that must have no flows/ of its own.
    with tempfile.TemporaryDirectory(prefix="ekijo-runner-", ignore_cleanup_errors=True) as folder:
        errors, stop_file = Path(folder) / "errors.log", Path(folder) / "stop"
        with errors.open("wb") as error_file:
            process = subprocess.Popen(
                child_command(__name__, str(study.root), stop_file=stop_file),
                stdin=subprocess.DEVNULL,
                stderr=error_file,
                cwd=folder,
                env=environment,
                **OWN_GROUP,
            )
        try:
            while process.poll() is None:
                check()
                time.sleep(0.5)
            raise EkijoError(say("prefect_server.runner_ended", detail=last_line(errors, environment)))
        finally:
            try:
                stop_file.touch()  # the runner cancels its runs and pauses the schedule
                _await_end(process)
            finally:
                kill_group(process)  # a run may be killed at any moment: no release is harmed


def _await_end(process: subprocess.Popen[bytes]) -> None:
    """In short sleeps, since on Windows a second Ctrl-C does not interrupt `wait`."""
    deadline = time.monotonic() + STOP_TIMEOUT_S
    while process.poll() is None and time.monotonic() < deadline:
        time.sleep(0.05)


def _run(study: Study) -> None:
    from prefect.runner import Runner

    from flows.scheduling.deployments import study_deployments

    async def run() -> None:
        runner = Runner(limit=1, query_seconds=POLL_S, prefetch_seconds=0)  # a study has one writer
        for deployment in study_deployments(study):
            await runner.aadd_deployment(deployment)
        await runner.start()

    asyncio.run(run())


if __name__ == "__main__":
    _run(Study(Path(sys.argv[1])))

"""Prefect's runner for a study's deployments. It is a child process with a process group of its own, so that it and
its flow runs stop in order, and also when the parent is killed."""

import asyncio
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from flows.orchestration.own_server import last_line
from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.store.study import Study

POLL_S = 3
STOP_TIMEOUT_S = 20


def run_deployments(study: Study, settings: Mapping[str, str], check: Callable[[], None]) -> None:
    """Until an interrupt, or until `check` raises. `settings` are Prefect's, with the server's address and login."""
    environment = {**os.environ, **settings, "PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8"}
    # Prefect imports a flow from the working folder first, so that must have no flows/ of its own.
    with tempfile.TemporaryDirectory(prefix="ekijo-runner-") as folder:
        errors = Path(folder) / "errors.log"
        with errors.open("wb") as error_file:
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(study.root)],
                stdin=subprocess.PIPE,
                stderr=error_file,
                cwd=folder,
                env=environment,
                start_new_session=True,
            )
        try:
            while process.poll() is None:
                check()
                time.sleep(0.5)
            raise EkijoError(say("prefect_server.runner_ended", detail=last_line(errors, environment)))
        finally:
            try:
                process.communicate()  # closes its input, which ends it
            finally:
                _kill_group(process.pid)


def _kill_group(leader: int) -> None:
    """A run may be killed at any moment: no release is harmed."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)


def _run(study: Study) -> None:
    def end_with_parent() -> None:
        while os.read(0, 1):
            pass
        os.kill(os.getpid(), signal.SIGTERM)  # the runner cancels its runs and pauses the schedule
        time.sleep(STOP_TIMEOUT_S)
        _kill_group(os.getpid())

    threading.Thread(target=end_with_parent, daemon=True).start()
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

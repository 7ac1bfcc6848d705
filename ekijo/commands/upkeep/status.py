import json
from enum import StrEnum
from typing import Annotated

import typer

from ekijo.commands.options import StudyFolder
from flows.operate.status import describe_status, status_as_json, study_status
from transforms.messages.message import say
from transforms.messages.printable import printable
from warehouse.store.study import open_study


class StatusFormat(StrEnum):
    text = "text"
    json = "json"


def status(
    study: StudyFolder,
    format: Annotated[
        StatusFormat, typer.Option("--format", case_sensitive=False), say("flag_status_format")
    ] = StatusFormat.text,
    check: Annotated[bool, typer.Option("--check"), say("flag_check")] = False,
) -> None:
    found = study_status(open_study(study))
    if format == StatusFormat.json:
        # The undecodable bytes of a folder's name would stop the printing.
        print(json.dumps(status_as_json(found), ensure_ascii=False).encode(errors="replace").decode())
    else:
        print(printable("\n".join(describe_status(found))))
    if check and found.health != "ok":
        raise typer.Exit(1)

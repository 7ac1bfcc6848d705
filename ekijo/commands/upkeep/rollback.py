from typing import Annotated

import typer

from ekijo.commands.options import StudyFolder
from flows.operate.rollback import lift_rollback, roll_back
from transforms.base.errors import UsageError
from transforms.messages.message import say
from warehouse.store.study import open_study


def rollback(
    study: StudyFolder,
    target: Annotated[str | None, typer.Argument(metavar="[DATE]"), say("flag_rollback_target")] = None,
    lift: Annotated[bool, typer.Option("--lift"), say("flag_lift")] = False,
) -> None:
    if lift and target:
        raise UsageError(say("lift_with_date"))
    release = lift_rollback(open_study(study)) if lift else roll_back(open_study(study), target)
    print(say("rollback_now_current", release=release.release_id, day=release.data_date))
    if not lift:
        print(say("rollback_lasts"))

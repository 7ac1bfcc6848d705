from typing import Annotated

import typer

from ekijo.commands.options import StudyFolder
from transforms.base.errors import UsageError
from warehouse.store.study import open_study


def rollback(
    study: StudyFolder,
    target: Annotated[
        str | None, typer.Argument(metavar="[DATE]", help="A day or a release id; by default the release before.")
    ] = None,
    lift: Annotated[bool, typer.Option("--lift", help="End a rollback: the newest release is current again.")] = False,
) -> None:
    """Make an earlier release current, until the inputs change or the rollback is lifted."""
    from flows.operate.rollback import lift_rollback, roll_back

    if lift and target:
        raise UsageError("--lift takes no date; give one or the other.")
    release = lift_rollback(open_study(study)) if lift else roll_back(open_study(study), target)
    print(f"Release {release.release_id}, with files up to {release.data_date}, is current.")
    if not lift:
        print("It holds until a file or a setting changes, or `ekijo rollback STUDY --lift`.")

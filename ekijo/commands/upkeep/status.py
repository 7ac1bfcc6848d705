from ekijo.commands.options import StudyFolder
from ekijo.output import printable
from warehouse.store.study import open_study


def status(study: StudyFolder) -> None:
    """The current release, the last run, and whether anything waits for the next."""
    from flows.operate.status import describe_status

    print(printable("\n".join(describe_status(open_study(study)))))

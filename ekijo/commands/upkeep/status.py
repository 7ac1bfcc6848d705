from ekijo.commands.options import StudyFolder
from ekijo.output import printable
from flows.operate.status import describe_status
from warehouse.store.study import open_study


def status(study: StudyFolder) -> None:
    print(printable("\n".join(describe_status(open_study(study)))))

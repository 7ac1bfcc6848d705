from ekijo.commands.options import StudyFolder
from transforms.base.errors import EkijoError
from transforms.messages.message import say
from transforms.messages.printable import printable
from warehouse.store.lock import writing
from warehouse.store.study import open_study
from warehouse.upkeep.repair import distrust_store
from warehouse.upkeep.verify import format_faults
from warehouse.upkeep.verify import verify as find_faults


def verify(study: StudyFolder) -> None:
    opened = open_study(study)
    if not opened.store.is_dir():
        raise EkijoError(say("verify_no_store", study=study))
    faults = format_faults(opened)
    with writing(opened, say("verify_purpose")):
        faults += find_faults(opened)
        if not all(fault.held for fault in faults):
            distrust_store(opened)
    for fault in faults:
        print(printable(say("verify_fault", path=fault.path, problem=fault.problem, cure=fault.cure)))
    if not all(fault.outdated for fault in faults):
        raise EkijoError(say("verify_found_faults", count=len(faults)))
    print(say("verify_all_match"))

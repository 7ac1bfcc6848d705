from ekijo.commands.options import StudyFolder
from ekijo.output import printable
from transforms.base.errors import EkijoError
from warehouse.store.study import open_study


def verify(study: StudyFolder) -> None:
    """Check everything stored against its checksum. The next run mends what it can of what is found."""
    from warehouse.store.lock import writing
    from warehouse.upkeep.repair import distrust_store
    from warehouse.upkeep.verify import format_faults
    from warehouse.upkeep.verify import verify as find_faults

    opened = open_study(study)
    if not opened.store.is_dir():
        raise EkijoError(f"{study} has no store yet; build one with `ekijo run STUDY`.")
    faults = format_faults(opened)
    with writing(opened, "a check of the store"):
        faults += find_faults(opened)
        if faults:
            distrust_store(opened)
    for fault in faults:
        print(printable(f"{fault.path} {fault.problem}: {fault.cure}."))
    if not all(fault.outdated for fault in faults):
        raise EkijoError(f"Faults found: {len(faults)}.")
    print("Every stored file matches its checksum.")

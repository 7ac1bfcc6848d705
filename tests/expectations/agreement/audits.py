"""Running one audit on rows that are written by hand."""

import pandas as pd

from expectations.agreement.audit import audit_agreement
from expectations.agreement.registry import AUDITS
from transforms.base.frames import typed_frame
from transforms.settings.study import Settings
from warehouse.tables.registry import TABLES

SCENARIOS = [{"name": "set", "pga_gal": 200}, {"name": "recorded", "pga_record": "nearest"}]
STUDY = Settings(study={"name": "s"}, scenario=[one | {"method": "jra2012"} for one in SCENARIOS])
BORING = {"scenario": "set", "boring_id": "B", "boring": "B-1"}


def failed(audit_name, **given):
    """The checks that fail on these rows, each a dict. What a row leaves out is NULL."""
    [audit] = [audit for audit in AUDITS if audit.name == audit_name]
    tables = {"study_area": pd.DataFrame({"crs": ["EPSG:6677"]})}
    for name in audit.reads.keys() - tables.keys():
        columns = [column for column in TABLES[name].columns if column.name in audit.reads[name]]
        tables[name] = typed_frame(pd.DataFrame(given.get(name, []), columns=audit.reads[name], dtype=object), columns)
    results = audit_agreement(audit, tables, STUDY)
    assert len(results)
    return set(results.loc[~results["success"], "check_name"])

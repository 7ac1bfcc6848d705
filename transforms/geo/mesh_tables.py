"""Tables that give a value for each mesh code."""

import numpy as np
import pandas as pd

from transforms.base.findings import old_findings_for


def by_mesh_code(records: pd.DataFrame, column: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The last record of each cell, indexed by its code as a number; and a finding for each that it contradicts."""
    last = records.groupby("mesh_code")[column].transform("last")
    message = f"A later row gives this cell another {column}, and counts: remove the wrong one."
    findings = old_findings_for(
        records[records[column] != last], "warning", "cell_repeated", message, records["mesh_code"]
    )
    listed = records.drop_duplicates("mesh_code", keep="last")
    return listed.set_axis(listed["mesh_code"].to_numpy().astype(np.int64)), findings

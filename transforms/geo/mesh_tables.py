"""Tables that give a value for each mesh code."""

import numpy as np
import pandas as pd

from transforms.base.findings import findings_for
from transforms.messages.message import say


def by_mesh_code(records: pd.DataFrame, column: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The last record of each cell, indexed by its code as a number; and a finding for each that it contradicts."""
    last = records.groupby("mesh_code")[column].transform("last")
    findings = findings_for(records[records[column] != last], say("cell_repeated", column=column), records["mesh_code"])
    listed = records.drop_duplicates("mesh_code", keep="last")
    return listed.set_axis(listed["mesh_code"].to_numpy().astype(np.int64)), findings

"""A stage that goes by its columns runs again exactly when one of them changes."""

import pandas as pd

from flows.building.run_stage import run_stage
from flows.stages import Stage
from warehouse.store.frames import load_frame, save_frame
from warehouse.store.study import Study


def test_only_a_change_in_its_own_columns_runs_it_again(tmp_path):
    study, calls = Study(tmp_path), []
    for folder in (study.staging, study.cache / "memos", tmp_path / "store/objects"):
        folder.mkdir(parents=True, exist_ok=True)

    def copy(rows):
        calls.append(rows)
        return {"copied": rows}

    stage = Stage("copy", copy, columns={"rows": ["name", "size"]}, by_columns=True)
    rows = pd.DataFrame({"other": ["x", "y"], "name": ["a", "b"], "size": [1.0, 2.0]})
    for change, runs in [
        ({}, 1),
        ({"other": ["longer", "z"]}, 1),
        ({"name": ["a", "c"]}, 2),
        ({"name": ["b", "a"]}, 3),
        ({"size": [1.0, None]}, 4),
    ]:
        changed = rows.assign(**change)
        found = run_stage(study, None, stage, {"rows": save_frame(study, "rows", changed)})
        assert load_frame(study, found["copied"]).equals(changed[["name", "size"]])
        assert len(calls) == runs

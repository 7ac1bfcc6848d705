"""Building the study's own tables. A model runs again only if its text or a table that it reads has changed."""

from collections.abc import Sequence
from functools import partial

from flows.building.once import once
from flows.building.parts import all_whole
from warehouse.models.graph import Model
from warehouse.models.running import run_model
from warehouse.store.frames import load_arrow, save_arrow, with_geo_metadata
from warehouse.store.memos import Checksums
from warehouse.store.parts import Stored
from warehouse.store.study import Study


def build_models(study: Study, models: Sequence[Model], read: Stored) -> Checksums:
    tables = all_whole(study, read)
    built: Checksums = {}
    for model in models:
        inputs = {table.name: (tables | built)[table.name] for table in model.reads}
        # An ordered column is stored as text, so a checksum does not show its order.
        orders = [column.order for table in model.reads for column in table.columns]
        work = partial(_build, study, model, inputs)
        built[model.table.name] = once(study, "model", [model.source.text, inputs, orders], work)["rows"]
    return built


def _build(study: Study, model: Model, inputs: Checksums) -> Checksums:
    rows = run_model(model, {name: load_arrow(study, sha256) for name, sha256 in inputs.items()})
    return {"rows": save_arrow(study, with_geo_metadata(rows))}

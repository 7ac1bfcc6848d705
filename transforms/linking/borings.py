"""The stages that make borings of the rows of logs."""

import numpy as np
import pandas as pd

from transforms.base.findings import join_findings
from transforms.base.frames import Tables, typed_frame
from transforms.linking.dropped import Ledger
from transforms.linking.identity import attach, attach_by_name, current_sites, with_log_ids
from transforms.linking.layers import stack_layers
from transforms.linking.penetration_tests import settle_tests
from transforms.linking.samples import attach_samples, latest_reports
from transforms.linking.water import water_tables
from transforms.messages.message import say
from transforms.sources.records import RECORD_TABLES


def link_borings(**logged: pd.DataFrame) -> Tables:
    """Both stages, on the logged tables as they are read."""
    logs = with_log_ids(logged)
    named = identify_rows(logs["logged_sites"], logs["logged_layers"], logs["logged_tests"], logs["logged_samples"])
    findings = named.pop("findings")
    linked = link_logs(**logs | named)
    return linked | {"findings": join_findings([findings, linked["findings"]])}


def identify_rows(
    logged_sites: pd.DataFrame, logged_layers: pd.DataFrame, logged_tests: pd.DataFrame, logged_samples: pd.DataFrame
) -> Tables:
    """Rows with no `boring_id` gain that of the one boring which they name, or are rejected."""
    ledger = Ledger()
    tables = {"logged_layers": logged_layers, "logged_tests": logged_tests, "logged_samples": logged_samples}
    for name, rows in tables.items():
        if (is_named := rows["boring_id"].isna()).any():
            sites = logged_sites.drop_duplicates("boring_id", keep="last").sort_values("boring_id", ignore_index=True)
            if rows is logged_samples:
                found = attach_samples(rows[is_named], logged_sites, sites, ledger)
            else:
                found = attach_by_name(rows[is_named], sites, ledger)
            found = found.assign(boring_id=sites["boring_id"].array.take(found["site"].to_numpy(int)))
            tables[name] = pd.concat([rows[~is_named], found[rows.columns]]).sort_index(ignore_index=True)
    return tables | {"findings": ledger.findings()}


def link_logs(
    logged_sites: pd.DataFrame,
    logged_layers: pd.DataFrame,
    logged_tests: pd.DataFrame,
    logged_samples: pd.DataFrame,
    logged_water_levels: pd.DataFrame,
    logged_formations: pd.DataFrame,
    logged_velocities: pd.DataFrame,
    logged_ages: pd.DataFrame,
) -> Tables:
    """Sites, layers, tests and samples by `boring_id`. Of two records, the later row is the later one.

    For each file, rows in = rows out + "absorbed_records" + the records of its findings.
    """
    ledger = Ledger()
    merged_tables = (logged_water_levels, logged_formations, logged_velocities, logged_ages)
    parts = (logged_layers, logged_tests, *merged_tables, logged_samples)
    sites = current_sites(logged_sites, parts, ledger)
    # From here on a site's label is its rank by boring_id, so sorting by `site` sorts by id.
    sites = sites.sort_values("boring_id", ignore_index=True)
    layers, tests, water_levels, formations, velocities, ages, samples = (
        attach(part, logged_sites, sites, ledger) for part in parts
    )
    for merged in (water_levels, formations, velocities, ages):
        ledger.absorb(merged, replaced=False)

    layers = stack_layers(layers, formations, velocities, ages, ledger)
    tests = settle_tests(tests, ledger)
    samples = latest_reports(samples, ledger)

    logged_m = _deepest(layers, "bottom_m", sites).fillna(_deepest(tests, "depth_m", sites))
    total_depth_m = sites["total_depth_m"].where(sites["total_depth_m"] > 0, logged_m.clip(upper=5000))
    water_table_m = water_tables(sites, water_levels, pd.Series(np.fmax(total_depth_m, logged_m)), ledger)
    sites = sites.assign(total_depth_m=total_depth_m, water_table_m=water_table_m)
    ledger.report(sites[sites["inclination_deg"].abs() > 0], say("inclined_boring"), "inclination_deg")

    linked = {"sites": sites.assign(site=sites.index), "layers": layers, "tests": tests, "samples": samples}
    tables = {name: _with_ids(rows, sites, name) for name, rows in linked.items()}
    return tables | {"findings": ledger.findings(), "absorbed_records": ledger.absorbed_records()}


def _deepest(rows: pd.DataFrame, column: str, sites: pd.DataFrame) -> pd.Series:
    return rows.groupby("site")[column].max().reindex(sites.index)


def _with_ids(rows: pd.DataFrame, sites: pd.DataFrame, table: str) -> pd.DataFrame:
    ids = sites["boring_id"].take(rows["site"].to_numpy(int)).reset_index(drop=True)
    return typed_frame(rows.reset_index(drop=True).assign(boring_id=ids), RECORD_TABLES[table])

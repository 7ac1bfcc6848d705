"""Known records in random layouts come back as they are, or with a finding that names the cause.

`EKIJO_LAYOUTS=5000` reads more of them, and `EKIJO_FIRST_LAYOUT` others. `pytest -s` prints the shares.
"""

import os
import re
from collections import Counter

import pandas as pd
import pytest

from tests.layouts.sheets import as_csv, as_xlsx, random_layout
from tests.reading import read, study_with

FIRST, COUNT = int(os.environ.get("EKIJO_FIRST_LAYOUT", 0)), int(os.environ.get("EKIJO_LAYOUTS", 300))
RARE = (100123, 100590, 100928, 101124, 101432, 101446, 300171)  # traps that one layout in thousands has
# Findings that say why a whole column is unknown. Those that any file may get, such as columns_not_read, are not here.
OF_A_COLUMN = {"level_not_read", "total_unknown"}
OF_A_FILE = {"heading_partly_read", "meaning_in_doubt", "missing_column", "repeated_heading", "unknown_unit"}


def reading(layout, **settings):
    file = {"a.xlsx": as_xlsx(layout)} if layout.is_excel else {"a.csv": as_csv(layout)}
    return read(layout.register.source, file, **layout.register.settings | settings)


def row_of(place):
    found = re.search(r"row (\d+)", str(place))
    return found and int(found[1])


def records_by_row(tables):
    frames = [frame for frame in tables.values() if "source_place" in frame]
    records = {row_of(record["source_place"]): record for frame in frames for record in frame.to_dict("records")}
    for record in records.values():
        if "blows" in record and pd.isna(record["n_value"]):
            record["n_value"] = record["blows"] * 30 / record["penetration_cm"]
    return records


def differences(layout, tables):
    """Each is a row, whether it was `lost`, `invented`, left `unknown` or is `wrong`, and the column."""
    got = records_by_row(tables)
    found = [(row, "invented", None) for row in got.keys() - layout.records.keys()]
    found += [(row, "lost", None) for row in layout.records.keys() - got.keys()]
    for row in got.keys() & layout.records.keys():
        for column, value in layout.records[row].items():
            given = got[row].get(column)
            if pd.isna(given) or given == "unknown":
                found.append((row, "unknown", column))
            elif given != pytest.approx(value, abs=5e-5):
                found.append((row, "wrong", column))
        absent = {"severity", "pavement_cm", "water_table_m", "from_m", "to_m"} - layout.records[row].keys()
        found += [(row, "wrong", column) for column in absent if pd.notna(got[row].get(column))]
    return found


def outcome(layout, tables):
    """No finding excuses a wrong value or an invented record. One on its row excuses a value that is missing."""
    found, findings = differences(layout, tables), tables["findings"]
    if not found:
        return "equal"
    if tables["readings"]["status"].tolist() == ["rejected"]:
        return "refused" if OF_A_FILE & set(findings["code"]) else "silent"
    named = {row_of(place) for place in findings.loc[findings["severity"] != "assumed", "place"]}
    of_a_column = bool(OF_A_COLUMN & set(findings["code"]))
    left = {how for row, how, _ in found if how in ("wrong", "invented") or row not in named}
    return "silent" if left - ({"unknown"} if of_a_column else set()) else "warned"


def settled_recipes(tables):
    """The printed recipes that leave no choice, and those whose first choice confirms what was read."""
    recipes = {message.partition("\n")[2] for message in tables["findings"]["message"]}
    recipes = {re.sub(r"\n# (?=range|ignore)", "\n", recipe, count=1) for recipe in recipes if recipe.count("[[") == 1}
    return [recipe for recipe in recipes if re.search(r"^(?!match)\w.* = ", recipe, re.MULTILINE)]


def test_no_layout_gives_a_silent_difference():
    outcomes, followed = {}, []
    for seed in (*range(FIRST, FIRST + COUNT), *RARE):
        layout = random_layout(seed)
        tables = reading(layout)
        outcomes[seed] = outcome(layout, tables)
        for recipe in settled_recipes(tables):
            files = study_with(recipe).sources[layout.register.source].model_dump()["files"]
            followed.append((seed, differences(layout, reading(layout, files=files))))
    shares = {name: count / len(outcomes) for name, count in Counter(outcomes.values()).items()}
    print(shares)
    assert [seed for seed, name in outcomes.items() if name == "silent"] == []
    assert followed
    assert [seed for seed, found in followed if found] == []
    assert shares["equal"] > 0.97


def test_a_changed_value_counts_as_silent():
    layout = next(one for one in map(random_layout, range(99)) if "pavement_cm" in one.register.records)
    tables = reading(layout)
    next(iter(layout.records.values()))["pavement_cm"] += 1
    assert outcome(layout, tables) == "silent"

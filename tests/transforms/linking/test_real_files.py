"""Every real XML file. The expected counts are of XML elements, and were made without these readers."""

import pandas as pd
import pytest

from tests.deliveries import WindowsMember, zipped
from tests.reading import link, read

# Logs, distinct borings, layers, tests, water levels, soil-test files, samples, linked samples, files passed over.
COUNTS = {
    "fukui_plain/*": (933, 925, 8762, 15761, 1487, 0, 0, 0, 0),  # two layers have the tags of another version
    "ishikawa/borings/*": (300, 298, 2496, 4001, 0, 0, 0, 0, 0),
    "boring_quirks/*": (49, 48, 212, 581, 159, 0, 0, 0, 0),
    "boring_versions/*.xml": (40, 40, 206, 274, 35, 0, 0, 0, 0),
    "boring_versions/official/*": (4, 1, 39, 60, 8, 0, 3, 0, 0),  # the samples are in a log that is replaced
    "deliveries/**/*.XML": (97, 97, 843, 1777, 281, 99, 574, 513, 0),
    "deliveries_sjis/**/*.XML": (15, 15, 107, 154, 51, 1, 9, 9, 7),
}
REJECTED_ROWS = {
    "fukui_plain/*": {"missing_value": 4, "no_n_value": 1},  # blank tests
    "boring_quirks/*": {"not_a_number": 2, "layer_out_of_order": 6, "no_n_value": 4},
    "deliveries/**/*.XML": {"missing_value": 1, "not_from_a_boring": 3, "unknown_boring": 57},
}


def contents(folder, pattern):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in sorted(folder.glob(pattern))}


def test_no_real_xml_file_is_left_out(real_data):
    counted = {path for pattern in COUNTS for path in real_data.glob(pattern)}
    others = set(real_data.rglob("*.[xX][mM][lL]")) - counted
    assert {path.name for path in others} == {"自治会区域.xml", "loma_prieta_grid.xml"}  # metadata, and a ShakeMap


@pytest.mark.parametrize("pattern", COUNTS)
def test_real_files_give_their_counted_elements(real_data, pattern):
    files = contents(real_data, pattern)
    tables, linked = read("borings", files), link(files)
    readings, places = tables["readings"], tables["findings"].query("records > 0")["place"]

    def elements(table, place):
        return len(tables[table]) + places.str.startswith(place).sum()

    assert "rejected" not in set(readings["status"])
    assert (
        len(tables["logged_sites"]),
        len(linked["sites"]),
        elements("logged_layers", "layer"),
        elements("logged_tests", "test"),
        elements("logged_water_levels", "water level"),
        readings["format"].str.startswith("soil-test XML").sum(),
        elements("logged_samples", "sample"),
        len(linked["samples"]),
        (readings["status"] == "passed_over").sum(),
    ) == COUNTS[pattern]
    rejected = pd.concat([tables["findings"], linked["findings"]]).query("severity == 'rejected'")
    assert rejected["code"].value_counts().to_dict() == REJECTED_ROWS.get(pattern, {})


@pytest.mark.parametrize("folder", ["deliveries_sjis/18000103101301603", "deliveries/18000210671603950"])
def test_a_delivery_zipped_on_windows_gives_what_its_folder_gives(real_data, folder):
    files = {f"地表ソ①/{name}": data for name, data in contents(real_data / folder, "**/*.XML").items()}
    archive = zipped({name.replace("/", "\\"): data for name, data in files.items()}, WindowsMember)
    loose, packed = link(files), link({"納品.zip": archive})
    assert len(loose["samples"]) > 0
    for name in ("sites", "layers", "tests", "samples"):
        expected = loose[name].assign(file_id="納品.zip", source_file="納品.zip/" + loose[name]["source_file"])
        pd.testing.assert_frame_equal(packed[name], expected)

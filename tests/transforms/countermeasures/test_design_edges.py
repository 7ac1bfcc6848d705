import numpy as np
import pandas as pd
import pytest

from tests.judged_logs import described, log
from tests.motions import peer
from tests.records import records
from transforms.base.errors import UsageError
from transforms.countermeasures.design import Job, run_job
from transforms.countermeasures.references import named_record
from transforms.countermeasures.stage import run_designs
from transforms.readers.motions import Motion
from transforms.settings.design import Design
from transforms.settings.ground import GroundSettings
from transforms.settings.parse import checked

SAND = {"bottom_m": 6, "unit_weight_kn_m3": 18, "vs_m_s": 150, "friction_deg": 30, "na": 2}
MOTION = {"name": "m", "record": "wave.AT2", "magnitude": 8}
SHAKEN = {"base": {"unit_weight_kn_m3": 19, "vs_m_s": 350}, "motion": [MOTION]}
DESIGN = SHAKEN | {"water_table_m": 0.3, "layers": [SAND]}
WAVE_GAL = 100 * np.sin(np.arange(200) * np.pi / 25)


def run(time_step_s=0.01, **changes):
    return run_job(Job("d", Design(**DESIGN | changes), {"wave.AT2": Motion("", WAVE_GAL, time_step_s, "EW")}))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"water_table_m": 150}, "water_table_m"),  # beyond its column's range, which would block the release
        ({"motion": [MOTION | {"scale": 1e-50}]}, "scale"),  # FL would be infinite
        ({"motion": [MOTION | {"level": 2}], "grid_wall": {"widths_m": [10], "length_m": 10}}, "would choose any wall"),
    ],
)
def test_a_design_with_no_sound_result_is_refused(changes, cause):
    with pytest.raises(UsageError, match=cause):
        checked(Design, DESIGN | changes)


@pytest.mark.parametrize("changes", [{"time_step_s": 1e-8}, {"layers": [SAND | {"bottom_m": 500, "vs_m_s": 20}]}])
def test_a_response_that_would_exhaust_the_memory_is_refused(changes):
    with pytest.raises(UsageError, match="too many"):
        run(**changes)


def test_round_off_is_no_crust():
    layers = [SAND | {"bottom_m": 0.1 + 0.2, "na": None}, SAND]
    house = {"width_m": 8, "length_m": 10, "footing_depth_m": 0.3, "pressure_kpa": 10}
    assert run(layers=layers, house=house)["bearing_checks"][["crust_m", "ru"]].to_numpy().tolist() == [[0, 1]]


def test_a_design_never_takes_the_record_of_another_folder():
    found = pd.DataFrame({"source_file": ["designs/2011-03-01/north/wave.AT2", "motions/2011-03-02/other.AT2"]})
    assert named_record("wave.AT2", "designs/2011-04-01/north/a.toml", found).name == 0
    assert named_record("other.AT2", "designs/south/a.toml", found).name == 1
    with pytest.raises(UsageError, match="fits 0 records"):
        named_record("wave.AT2", "designs/south/a.toml", found)


def run_on_boring(tests, **changes):
    ground = described(log([(3.5, "砂"), (6, "細砂")], tests))
    del ground["findings"]
    design = Design(**{"boring": "B"} | SHAKEN | changes).model_dump_json()
    return run_designs(
        records("design_records", {"settings": design, "source_file": "designs/a.toml"}),
        records("motion_records", {"source_file": "motions/wave.AT2"}),
        pd.DataFrame({"file_id": ["f1"], "path": "motions/wave.AT2", "sha256": ""}),
        **ground,
        ground_settings=GroundSettings(),
        read_raw=lambda _: peer(),
        once_each=lambda function, items: [function(item) for item in items.values()],
    )


@pytest.mark.parametrize(
    ("tests", "doubts"),
    [
        ([(2, 5), *((depth_m, 40) for depth_m in (4, 4.5, 5, 5.5, 5.9))], []),
        ([(2, 5)], [["design_untested", "2.5"], ["base_assumed", "6"]]),
    ],
)
def test_what_a_borings_log_does_not_show_is_reported(tests, doubts):
    tables = run_on_boring(tests)
    assert list(tables["designs"]["design"]) == ["a"]
    assert tables["findings"][["code", "value"]].to_numpy().tolist() == doubts


@pytest.mark.parametrize(
    ("changes", "english", "japanese"),
    [
        ({"boring": "C"}, 'boring = "C" fits 0 borings; spell it', "該当するボーリングがありません"),
        ({"motion": [MOTION | {"surface_pga_gal": 3000}]}, "gives 3000 gal at the surface", "3000 gal になりません"),
    ],
)
def test_a_fault_before_or_during_the_run_is_a_finding_in_both_languages(changes, english, japanese):
    [found] = run_on_boring([(2, 5)], **changes)["findings"].itertuples()
    assert (found.severity, found.code, found.records) == ("rejected", "design_unusable", 1)
    assert english in found.message and japanese in found.message_ja

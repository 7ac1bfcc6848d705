"""Ishihara's boundary on the diagram of H1 against H2."""

from pathlib import Path

import pytest

from benchmarks.report import in_memory
from ekijo.report.parts import diagrams
from ekijo.report.release import Release
from ekijo.words import load_words


@pytest.mark.parametrize(
    ("pga_gal", "own", "said"),
    [
        ("300", {"300": [0, 1.5, 3.0, 4.5, 5.4, 5.9, 6.1, 6.2]}, "holds for this scenario's 300 gal"),
        ("250", {"250": [0, 1.3, 2.5, 3.6, 4.2, 4.45, 4.55, 4.6]}, "holds for this scenario's 250 gal"),
        ("450", {"400–500": [0, 2.6, 5.3, 7.6, 8.3, 8.7, 9.0, 9.3]}, "holds for this scenario's 450 gal"),
        ("150", {}, "150 gal, which the chart does not cover"),
        ("if(rowid = 0, 150, 300)", {}, "have 150–300 gal, so no one line"),
    ],
)
def test_a_curve_is_the_scenarios_own_only_where_it_holds_for_every_boring(built_study, pga_gal, own, said):
    connection = in_memory(built_study)
    connection.execute(f"UPDATE liquefaction_borings SET pga_gal = {pga_gal}")
    source = Path(diagrams.__file__)
    words = load_words(source.parents[1] / "assets" / "words.toml", "en") | load_words(
        source.with_suffix(".toml"), "en"
    )
    [boundaries] = diagrams.build(Release(connection, "en"), words).data["boundaries"]
    assert {curve["label"] for curve in boundaries["curves"]} == {"200", "300", "400–500", *own}
    assert {curve["label"]: curve["h1_m"] for curve in boundaries["curves"] if curve["is_own"]} == own
    assert said in boundaries["note"]

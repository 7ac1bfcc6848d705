"""The fast ways of the road stages, each against the plain way that it stands for."""

from hashlib import sha256

import numpy as np
import pandas as pd
import pytest
import shapely

from transforms.analysis.bootstrap import kept_weights, resampling_weights
from transforms.base.batches import each_afresh
from transforms.geo.globe import on_globe_km
from transforms.geo.nearness import has_any_within
from transforms.intake.remoteness import km_from_rest
from transforms.roads.placing.ids import content_digest, numbered


def test_an_id_has_its_numbers_as_python_writes_them():
    random = np.random.default_rng(0)
    sizes = random.normal(size=2000) * 10.0 ** random.integers(-9, 18, 2000)
    numbers = [*sizes.tolist(), *sizes.round(7).tolist(), 0.0, -0.0, 140.0, 0.001, 1e9, float("nan")]
    events = ["能登", None] * (len(numbers) // 2)
    texts = [
        ("" if np.isnan(number) else repr(number)) + (f"\x1f{event}" if event else "")
        for number, event in zip(numbers, events, strict=True)
    ]
    found = content_digest([pd.Series(numbers)], [pd.Series(events, dtype="str")])
    assert found.tolist() == [sha256(text.encode()).hexdigest()[:16] for text in texts]
    assert numbered(pd.Series([*"abaab"])).tolist() == ["a-1", "b-1", "a-2", "a-3", "b-2"]


def test_reach_is_the_distance_to_the_whole_shape():
    random = np.random.default_rng(1)
    points = random.uniform(0, 1000, (2000, 2))
    lines = shapely.linestrings(random.uniform(0, 1000, (3, 2, 2)))
    shapes = np.array([*lines, shapely.box(0, 0, 300, 300), *shapely.points(random.uniform(0, 1000, (9, 2)))])
    expected = shapely.distance(shapely.points(points)[:, None], shapes).min(axis=1).round(3) <= 40
    astray = shapely.linestrings([[500, 500], [np.inf, np.inf]])
    found = has_any_within(np.vstack([points, [np.inf, np.inf]]), np.append(shapes, astray), 40)
    assert found.tolist() == [*expected, False]
    assert 0.2 < expected.mean() < 0.8


@pytest.mark.parametrize("shift_degrees", [0, 3])
def test_remoteness_is_exact_beyond_the_least_distance(shift_degrees):
    random = np.random.default_rng(2)
    places = {
        "sites": random.normal((139, 36), 0.4, (400, 2)),
        "damage_records": random.normal((139 + shift_degrees, 36), 0.2, (60, 2)),
    }
    found = km_from_rest({name: pd.DataFrame(own, columns=["lon", "lat"]) for name, own in places.items()}, 30)
    spots = on_globe_km(np.vstack(list(places.values())))
    km = np.linalg.norm(spots[:, None] - spots, axis=2)
    expected = np.sort(km, axis=1)[:, 5].clip(30)
    expected[400:] = expected[400:].clip(km[400:, :400].min())
    assert pd.concat(found.values()).tolist() == pytest.approx(expected)
    assert (expected > 30).any()


def test_kept_weights_are_those_drawn_afresh():
    assert (kept_weights(1100, each_afresh)[:1100] == resampling_weights(1100)).all()

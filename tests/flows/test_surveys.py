"""From a damage survey to ranked segments, through a whole run."""

import re
import shutil
from pathlib import Path

import pytest
from pytest import approx

from tests.studies import FILES, SETTINGS, command, damage, deliver, make_study, point, rows

GUIDES = [Path(__file__).parents[2] / "docs/how-to" / name for name in ("survey.md", "survey.ja.md")]


def last_lines(folder, count):
    result = command("run", folder, "--direct")
    assert result.returncode == 0, result.stderr
    return result.stdout.partition("\nHealth: ")[0].splitlines()[-count:]


def settings_in(guide):
    return re.search(r"```toml\n(.*?)```", guide.read_text("utf-8"), re.DOTALL)[1]


def noto_study(folder, real_data, **folders):
    make_study(folder, {}, settings_in(GUIDES[0]))
    for source, origin in (
        {name: f"noto2024/{name}" for name in ("damage", "restrictions", "roads")} | folders
    ).items():
        shutil.copytree(real_data / origin, folder / "inbox" / source, copy_function=shutil.copyfile)
    return folder


def test_both_guides_give_the_same_short_settings():
    assert settings_in(GUIDES[0]) == settings_in(GUIDES[1])
    assert len(settings_in(GUIDES[0]).splitlines()) <= 15


def test_the_noto_survey_as_published(tmp_path, real_data):
    lines = last_lines(noto_study(tmp_path, real_data), 3)
    assert lines[0] == "Damage: 48 matched, 9 unmatched, 0 rejected"
    assert all(line in guide.read_text("utf-8") for line in lines for guide in GUIDES[:1])
    assert rows(tmp_path, "SELECT count(*), count(segment_id), min(severity) FROM damage_points") == [(57, 48, 3)]
    assert rows(tmp_path, "SELECT kind, count(*) FROM restrictions GROUP BY kind") == [("emergency_work", 369)]
    eastern_toyama = "FROM segment_overlay WHERE lon > 137.2 AND lat < 37"
    [(segments, ranked)] = rows(
        tmp_path, f"SELECT count(*), count(traffic_rank) + count(vertical_rank) {eastern_toyama}"
    )
    assert segments > 1000
    assert ranked == 0


def test_the_wrong_road_layer_is_not_an_undamaged_one(tmp_path, real_data):
    folder = noto_study(tmp_path, real_data, roads="ishikawa/roads")
    shutil.rmtree(folder / "inbox/restrictions")
    assert last_lines(folder, 2)[0] == "Damage: 0 matched, 57 unmatched, 0 rejected"
    assert rows(folder, "SELECT count(*) FILTER (surveyed), count(traffic_rank) FROM segment_overlay") == [(0, 0)]
    assert rows(folder, "SELECT count(*) FROM damage_rates") == [(0,)]


def test_two_events_and_what_the_last_lines_say(tmp_path):
    settings = f"""{SETTINGS}event = "first"

[[scenario]]
name = "later"
method = "jra2012"
pga_gal = 200
event = "second"

[roads]
survey_reach_m = 120

[[sources.damage.files]]
match = "damage.csv"
set = {{ event = "first" }}
"""
    second = f"event,kind,lon,lat\nsecond,crack,{point(280)}\nsecond,crack,{point(280, 50)}\nsecond,crack,,\n"
    folder = make_study(tmp_path, FILES | {"damage/second.csv": second, "damage/broken.xlsx": "x"}, settings)
    assert last_lines(folder, 6) == [
        "Scenario later:",
        "  Damage: 1 matched, 1 unmatched, 1 rejected; files rejected whole: 1",
        "  Roads: of 0.3 km, 0.1 km surveyed and 0.3 km with known ground",
        "Scenario quake:",
        "  Damage: 2 matched, 0 unmatched, 1 rejected; files rejected whole: 1",
        "  Roads: of 0.3 km, 0.2 km surveyed (0.1 km of that assumed from nearby records) and 0.3 km with known ground",
    ]
    counts = rows(folder, "SELECT event, list(damage_count ORDER BY from_m) FROM segment_overlay GROUP BY 1 ORDER BY 1")
    assert counts == [("first", [2, 0, None]), ("second", [None, None, 1])]
    assert rows(folder, "SELECT min(file_date)::TEXT FROM damage_points") == [("2011-03-14",)]


def test_a_register_kept_by_post_and_what_was_closed_on_a_day(study):
    closures = "路線名,始点,終点,規制内容,開始日,終了日\n"
    closures += "幹線９号線,12k000,12k100,通行止め,2011/3/11,2011/3/14\n幹線9号,12k200,12k300,通行止め,2011/3/12,\n"
    posts = f"route,kp_km,lon,lat\n幹線9号,12.25,{point(50)}\n幹線9号,12.05,{point(250)}\n"
    deliver(study, {"posts/posts.csv": posts, "restrictions/closures.csv": closures})
    assert last_lines(study, 2)[0] == "Restrictions: 2 matched, 0 unmatched, 0 rejected"
    assert rows(study, "SELECT from_kp_km FROM road_segments ORDER BY from_m") == [
        (approx(km, abs=1e-5),) for km in (12.3, 12.2, 12.1)
    ]
    query = re.search(
        r"```sql\n(.*?)```", (GUIDES[0].parents[1] / "explanation/methods/roads.md").read_text("utf-8"), re.DOTALL
    )[1]
    assert rows(study, query) == [("幹線9号", "幹線9号-0001")]
    assert len(rows(study, query.replace("03-15", "03-14"))) == 2


@pytest.mark.parametrize(("content", "surveyed"), [(damage(), 3), ("kind,lon,lat\nstep,,\n", 0), ("\0\1", 0)])
def test_only_a_survey_with_no_rows_found_nothing(tmp_path, content, surveyed):
    folder = make_study(tmp_path, FILES | {"damage/2011-03-14/damage.csv": content})
    last_lines(folder, 1)
    assert rows(folder, "SELECT count(traffic_rank) FROM segment_overlay") == [(surveyed,)]

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from ekijo.commands.options import Direct
from ekijo.commands.results.sql import sql
from ekijo.commands.running.run import run
from ekijo.new_study.writing import write_example_study
from transforms.messages.language import LANGUAGES
from transforms.messages.message import say
from warehouse.store.study import open_study

FIRST_QUERY = """SELECT traffic_rank, count(*) AS segments, round(avg(pl), 1) AS mean_pl, round(avg(h1_m), 1) AS h1_m
FROM segment_overlay WHERE scenario = (SELECT min(scenario) FROM segment_overlay) AND surveyed
GROUP BY ALL ORDER BY mean_pl DESC"""
QUERIES_TO_TRY = (
    "SELECT scenario, pl_class, count(*) AS borings FROM liquefaction_borings GROUP BY ALL ORDER BY ALL",
    "SELECT route, from_m, max_vertical_cm, traffic_rank FROM segments ORDER BY max_vertical_cm DESC LIMIT 10",
    "SELECT severity, code, count(*) AS findings FROM quality_issues GROUP BY ALL ORDER BY ALL",
)


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]"), say("flag_demo_folder")] = Path("ekijo-demo"),
    direct: Direct = False,
) -> None:
    note = say("demo_note")
    own_notes = [note.text(lang) for lang in LANGUAGES]
    if not (folder / "study.toml").exists() or open_study(folder).load_settings().study.note not in own_notes:
        write_example_study(folder)
    print(note, end="\n\n", flush=True)
    run(folder, direct=direct)
    first = min(scenario.name for scenario in open_study(folder).load_settings().scenario)
    print(f"\n{say('demo_ground', scenario=first)}")
    sql(folder, FIRST_QUERY)
    print(f"\n{say('demo_try')}")
    # The Command Prompt knows only double quotes.
    typed = f'"{folder}"' if sys.platform == "win32" else shlex.quote(str(folder))
    for query in QUERIES_TO_TRY:
        print(f'  ekijo sql {typed} "{query}"')

"""The files of a new study."""

import json
from pathlib import Path

from ekijo.example.study import write_example
from transforms.base.errors import UsageError
from transforms.messages.message import say
from transforms.sources.registry import SOURCES
from transforms.sources.templates import templates

SETTINGS = """\
# The settings of an Ekijo study. A line that begins with # is switched off; each shows its default or an example.

[study]
name = {name}
# crs = "EPSG:6677"              # for distances; by default the plane rectangular zone that fits the data

[ground]
# default_water_table_m = 1.0    # for a boring with no usable reading
# judge_silt = true              # judge silt and sandy silt where no soil test settles it

[[scenario]]                     # repeat this section for each earthquake or method
name = "level-1"
method = "jra2012"               # or jra2017, tokyo2012; or with a magnitude aij2001, aij2019, bi2014
pga_gal = 200                    # peak acceleration at the surface: set your own
# pga_record = "nearest"         # in place of pga_gal: from the records in inbox/motions
# magnitude = 7.5
# motion_type = "I"              # "I" plate boundary, "II" inland

# [scenario.districts.Katori]    # any scenario or ground setting, for one district
# pga_gal = 250

[roads]
# segment_m = 100
# match_m = 20                   # farthest that a damage record may lie from its segment
# pipe_buffer_m = 0.5

[surfaces]
# cell_m = 100
# reach_m = 1000                 # farther than this from every boring, ground values are NULL

# [analysis]
# stretch_m = 1000               # length of road that counts as one observation in the intervals

# [hazard]                       # a mesh map of the whole area
# mesh_m = 250
# reach_m = 3000

# [sources.roads]                # for any folder of the inbox
# columns = {{ route = "N10_004" }}  # a heading that Ekijo does not know
# crs = "EPSG:6668"              # for files that carry none

# [[sources.damage.files]]       # how to read some of a folder's files; the first match holds
# match = "*survey*.xlsx"
# sheet = "台帳"
# set = {{ event = "noto-2024" }}

[report]
# write = true                   # write report.html with each release
# lang = "ja"                    # "en" by default

[schedule]
# cron = "0 2 * * *"
# timezone = "Asia/Tokyo"
"""


def write_new_study(folder: Path) -> None:
    _write_folders(folder)
    name = json.dumps(folder.resolve().name or "study", ensure_ascii=False)  # a JSON string is a TOML string
    (folder / "study.toml").write_text(SETTINGS.format(name=name), encoding="utf-8")


def write_example_study(folder: Path) -> None:

    # Synthetic records must never mix with real ones.
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(say("example_folder_in_use", folder=folder))
    _write_folders(folder)
    write_example(folder)


def _write_folders(folder: Path) -> None:
    for source in SOURCES:
        (folder / "inbox" / source).mkdir(parents=True, exist_ok=True)
    (folder / "templates").mkdir(exist_ok=True)
    for name, text in templates().items():
        if not (path := folder / "templates" / name).exists():
            path.write_text(text, encoding="utf-8-sig")  # the mark makes Excel keep Japanese text in UTF-8

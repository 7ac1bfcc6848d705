"""Putting the parts together into one file."""

import base64
import gzip
import json
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ekijo.report.base_maps import tile_folder
from ekijo.report.coverage import damage_basis
from ekijo.report.libraries import libraries
from ekijo.report.parts import PARTS
from ekijo.report.release import Release
from ekijo.report.scales import UNKNOWN_COLOUR, UNRANKED_COLOUR, legends
from ekijo.report.shared_data import shared_data
from ekijo.report.wording import expected_km, km, number, percent
from ekijo.words import load_words
from flows.operate.report_refresh import report_mark
from transforms.messages.places import place_in
from warehouse.store.durable import drafts_in, write_atomically

_FOLDER = Path(__file__).parent
_SCRIPTS = ("page.js", "classes.js", "mesh_section.js")


def write_report(connection: DuckDBPyConnection, path: Path, lang: str) -> None:
    page = render_report(connection, lang).encode()
    path.parent.mkdir(parents=True, exist_ok=True)
    with drafts_in(path.parent) as staging:
        write_atomically(path, page, staging)


def render_report(connection: DuckDBPyConnection, lang: str) -> str:
    release, common = Release(connection, lang), load_words(_FOLDER / "assets" / "words.toml", lang)
    templates = Environment(
        loader=FileSystemLoader(_FOLDER), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    templates.filters |= {"number": number, "km": km, "expected_km": expected_km}
    templates.filters["place"] = partial(place_in, lang)
    templates.globals |= {"percent": percent, "legends": legends(common)}
    data: dict[str, Any] = shared_data(release) | {"words": common, "legends": legends(common), "parts": {}}
    data["forecast_caption"] = release.forecast and release.forecast.caption(common)
    data["colours"] = templates.globals["colours"] = {"unknown": UNKNOWN_COLOUR, "unranked": UNRANKED_COLOUR}
    scripts = [_FOLDER / "assets" / name for name in _SCRIPTS] + sorted((_FOLDER / "assets" / "map").glob("*.js"))
    sections = []
    for name in PARTS:
        own = load_words(_FOLDER / "parts" / f"{name}.toml", lang)
        part = import_module(f"ekijo.report.parts.{name}").build(release, common | own)
        if part is None:  # the study has nothing for it
            continue
        body = templates.get_template(f"parts/{name}.html").render(part.view, words=common | own)
        sections.append({"name": name, "words": own, "body": body, "shows_damage": part.shows_damage})
        if (script := _FOLDER / "parts" / f"{name}.js").exists():
            scripts.append(script)
            data["parts"][name] = {"data": part.data, "words": own}
    return templates.get_template("assets/page.html").render(
        lang=lang,
        words=common,
        info=release.info,
        mark=report_mark(release.info["release_id"], lang),
        scenarios=release.scenarios,
        sections=sections,
        is_first_version=release.is_first_version,
        damage_bases=[damage_basis(coverage, release.is_first_version, common) for coverage in release.coverages],
        style=(_FOLDER / "assets" / "page.css").read_text(encoding="utf-8"),
        data=_packed(data),
        scripts=[script.read_text(encoding="utf-8") for script in scripts],
        tile_folder=tile_folder(),
        **libraries(),
    )


def _packed(data: dict[str, Any]) -> str:
    """Small, and with no character that could end a script."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()

"""Samples from soil-test XML, and from logs of version 1.10. Only listed tags are read."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from lxml import etree

from transforms.base.refusals import Note
from transforms.messages.message import say
from transforms.readers.files.opened import Block, Opened
from transforms.readers.rows.parsing import Rows
from transforms.sources.ground.soil_tests import XML_SAMPLES

FRACTIONS_TOLERANCE_PCT = 2.0
"""Four fractions rounded to whole percent may miss 100 by this much."""

_KNOWN_VERSIONS = ("2.10", "3.00")
_PLACE_TAGS = {"地点名": "boring", "フォルダ名": "folder"} | {
    tag: tag for axis in ("経度", "緯度") for tag in (f"{axis}_度", f"{axis}_分", f"{axis}_秒")
}
_COMMON_TAGS = {
    "上端深度": "top_m",
    "下端深度": "bottom_m",
    "湿潤密度": "wet_density_g_cm3",
    "塑性指数": "plasticity_index",
}
_FRACTIONS = {"礫": "gravel_pct", "砂": "sand_pct", "シルト": "silt_pct", "粘土": "clay_pct"}
_LIST_TAGS = _COMMON_TAGS | {f"{tag}分": name for tag, name in _FRACTIONS.items()} | {"D50": "d50_mm", "D10": "d10_mm"}
_LOG_TAGS = {f"土質試験結果_{tag}": name for tag, name in _COMMON_TAGS.items()} | {
    f"土質試験結果_粒度_{tag}": name for tag, name in _FRACTIONS.items()
}
_MINUS_ONE = re.compile(r"-0*1(\.0*)?")
_FINES_ITEM = re.compile(r"\s*(細粒分含有率|細粒分|Fc)\s*(Fc)?\s*([(（][%％][)）])?\s*", re.IGNORECASE)


def add_sample_blocks(opened: Opened, root: etree._Element) -> None:
    """Version 2.10 says with each sample where it is from; 3.00 says so once, in its header."""
    version = root.get("DTD_version", "").strip()[:10]
    opened.format = f"soil-test XML {version}".strip()
    header = _cells(root.iterfind("標題情報"), _PLACE_TAGS | {"調査名": "survey"})
    tags = _LIST_TAGS | _PLACE_TAGS
    samples = [header | _cells([sample], tags) | _stated_fines(sample) for sample in root.iter("試験情報")]
    for sample in samples:
        sample |= {"logged_east": _degrees(sample, "経度", 180), "logged_north": _degrees(sample, "緯度", 90)}
    opened.blocks = _blocks(samples)
    if version not in _KNOWN_VERSIONS:
        opened.notes.append(Note(None, say("version_not_tried", versions=_KNOWN_VERSIONS), version or None))


def samples_of_log(root: etree._Element) -> list[Block]:
    return _blocks([_cells([sample], _LOG_TAGS) for sample in root.iter("土質試験結果")])


def _cells(parents: Iterable[etree._Element], tags: Mapping[str, str]) -> dict[str, str]:
    found = ((tags[child.tag], (child.text or "").strip()) for parent in parents for child in parent.iter(*tags))
    return {name: text for name, text in found if text}


def _stated_fines(sample: etree._Element) -> dict[str, str]:
    for item in sample.iter("その他"):
        if _FINES_ITEM.fullmatch(item.findtext("項目名", "")[:100]):
            return {"fines_pct": item.findtext("試験値", "").strip()}
    return {}


def _degrees(sample: Mapping[str, str], axis: str, largest: float) -> str:
    """Blank where it is no position. It only helps to find the boring, so a fault in it costs no sample."""
    try:
        degrees = sum(float(sample.get(f"{axis}_{part}", "")) / 60**power for power, part in enumerate("度分秒"))
    except ValueError:
        return ""
    return f"{degrees:.9f}" if 0 < degrees <= largest else ""


def _blocks(samples: Sequence[Mapping[str, str]]) -> list[Block]:
    cells: dict[str, Sequence[str]] = {}
    for field in XML_SAMPLES.fields:
        texts = [sample.get(field.name, "") for sample in samples]
        if field.column.type == "float":  # -1 is non-plastic in the index, and elsewhere "not determined"
            meaning = "NP" if field.name == "plasticity_index" else ""
            texts = [meaning if _MINUS_ONE.fullmatch(text) else text for text in texts]
        cells[field.name] = texts
    return [Block(XML_SAMPLES, [f"sample {n}" for n in range(1, len(samples) + 1)], cells)] if samples else []


def settle_fines(rows: Rows) -> None:
    """Fines have no tag: they are as stated, else silt + clay, else what gravel and sand leave."""
    gravel, sand, silt, clay = fractions = [rows.values[name] for name in _FRACTIONS.values()]
    excess_pct = np.nansum(fractions, axis=0) - 100
    complete = ~np.isnan(gravel + sand + silt + clay)
    wrong = (excess_pct > FRACTIONS_TOLERANCE_PCT) | (complete & (excess_pct < -FRACTIONS_TOLERANCE_PCT))
    rows.report(wrong, say("fractions_differ"), *(rows.cells[name] for name in _FRACTIONS.values()))
    # Where the given fractions make up the whole, a blank one is nothing.
    whole = np.abs(excess_pct) <= FRACTIONS_TOLERANCE_PCT
    choices = [silt + clay, 100 - gravel - sand, np.where(whole, np.nansum([silt, clay], axis=0), np.nan)]
    derived = np.select([wrong, *(~np.isnan(choice) for choice in choices)], [np.nan, *choices], np.nan)
    stated = rows.values["fines_pct"]
    rows.values["fines_pct"] = np.where(np.isnan(stated), derived.clip(0, 100).round(6), stated)
    rows.values["clay_pct"] = np.where(wrong, np.nan, clay)

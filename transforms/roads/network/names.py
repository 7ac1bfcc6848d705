"""Which routes a written name can mean: 一般国道8号 and 国道８号線 are 国道8号."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import NamedTuple

import pandas as pd

from transforms.base.names import loose_key

UNNAMED_ROUTE = "路線名なし(unnamed)"


class Fit(IntEnum):
    """How well a name fits a route, the best first."""

    ALIAS = 0
    EXACT = 1
    DRESSED = 2
    KINDRED = 3
    """A bypass of it, or any road of the same town: with a chainage of its own, so it holds only for a position."""


class _Name(NamedTuple):
    """What a name says; empty where it says nothing."""

    grade: str
    authority: str
    number: str
    title: str


_GRADES = {
    "national": re.compile(r"(?:一般|直轄|補助)?国道|\(国\)|(?:national)?(?:route|highway|r)(?=\d)"),
    "prefectural": re.compile(
        r"(?:主要地方道|主要|一般|\([主一県]\))?(?:(?:(北海道|東京都|京都府|大阪府|[^\d()]{2,3}県)道)|[都道府県]道)"
        r"|主要地方道|\([主一県]\)"
    ),
    "municipal": re.compile(r"([^\d()]{1,7}[市町村区])道(?![線路])|[市町村区]道|\([市町村]\)"),
}
_NUMBER = re.compile(r"第?0*(\d+(?:-\d+)*)(?:号線?|$|(?=\())")
_NO_FITS = pd.DataFrame(columns=["name", "route", "fit"]).astype({"name": "str", "route": "str", "fit": int})
_BRANCH = re.compile(r"バイパス|bp|旧道|新道|支線|側道|ランプ")


def fitting_routes(names: pd.Series, routes: pd.Series, aliases: Mapping[str, str]) -> pd.DataFrame:
    """Every `name` with each `route` that it fits, and the `fit`."""
    written = names.dropna().drop_duplicates()
    if written.empty:
        return _NO_FITS
    index = _RouteIndex(routes[routes != UNNAMED_ROUTE].dropna().drop_duplicates())
    alias_of = dict(zip(_keys(aliases), _keys(aliases.values()), strict=True))
    rows = []
    for name, key in zip(written, _keys(written), strict=True):
        fits = index.fits(key) | ({UNNAMED_ROUTE: Fit.EXACT} if name == UNNAMED_ROUTE else {})
        if key in alias_of:
            meant = index.fits(alias_of[key])
            fits |= {route: Fit.ALIAS for route, fit in meant.items() if fit == min(*meant.values(), Fit.DRESSED)}
        rows += [(name, route, int(fit)) for route, fit in fits.items()]
    return pd.DataFrame(rows, columns=_NO_FITS.columns).astype(_NO_FITS.dtypes)


def best_routes(fits: pd.DataFrame) -> pd.DataFrame:
    """The fits that can place a record with no position. A name with several is in doubt."""
    sure = fits[fits["fit"] < Fit.KINDRED]
    return sure[sure["fit"] == sure.groupby("name")["fit"].transform("min")]


def sole_route(names: pd.Series, fits: pd.DataFrame) -> pd.Series:
    """The one route that each name means; NULL where it fits none or several."""
    sole = best_routes(fits).drop_duplicates("name", keep=False).set_index("name")["route"]
    return sole.reindex(names).set_axis(names.index)


def _keys(names: Iterable[str]) -> list[str]:
    keys = loose_key(pd.Series(list(names), dtype="str"))
    return [key.replace("ヶ", "ケ").replace("・", "") for key in keys]


class _RouteIndex:
    """Routes by what their names say, so that a name is compared only with those that share something with it."""

    def __init__(self, routes: pd.Series) -> None:
        self._sharing: dict[str, list[tuple[str, str, _Name]]] = defaultdict(list)
        for route, key in zip(routes, _keys(routes), strict=True):
            said = _parse(key)
            for mark in {key, *said[1:]} - {""}:
                self._sharing[mark].append((route, key, said))

    def fits(self, key: str) -> dict[str, Fit]:
        said = _parse(key)
        routes = (route for mark in (key, *said[1:]) for route in self._sharing.get(mark, ()))
        found = {route: Fit.EXACT if key == other_key else _fit(said, other) for route, other_key, other in routes}
        return {route: fit for route, fit in sorted(found.items()) if fit is not None}


def _parse(key: str) -> _Name:
    grade = authority = number = ""
    for name, pattern in _GRADES.items():
        if prefix := pattern.match(key):
            grade, authority, key = name, next(filter(None, prefix.groups()), ""), key[prefix.end() :]
            break
    if numbered := _NUMBER.match(key):
        number, key = numbered[1], key[numbered.end() :]
    # In (珠洲穴水線)珠洲道路 the first part is the title; a later one matters only if it names a branch.
    first, *later = [part for part in re.split(r"[()]", key) if part] or [""]
    title = first.removesuffix("線") if len(first) > 2 else first
    return _Name(grade, authority, number, title + "".join(filter(_BRANCH.search, later)))


def _fit(one: _Name, other: _Name) -> Fit | None:
    if any(a and b and a != b for a, b in zip(one, other, strict=True)):
        return None
    if one.title and other.title:
        return Fit.DRESSED
    title = one.title or other.title
    if one.number and other.number:
        # A national route has no title, so one that is added names a bypass or a stretch.
        is_branch = title and ("national" in (one.grade, other.grade) or _BRANCH.search(title))
        return Fit.KINDRED if is_branch else Fit.DRESSED
    is_any_road_of_the_town = one.authority and other.authority and not (any(one[2:]) and any(other[2:]))
    return Fit.KINDRED if is_any_road_of_the_town else None

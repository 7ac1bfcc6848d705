"""Kilometre posts, by which registers and closures are kept."""

from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.source import Field, Form, Source

_FIELDS = (f.ROUTE, Field(c.POST, "距離標 キロポスト キロ程 地点標名称 地点標 kp"))

POSTS = Source(
    "posts",
    (
        Form("posts", "post_records", "table", (*_FIELDS, *f.POSITION), ("route", "kp_km", f.NEEDS_POSITION), "point"),
        Form("posts", "post_records", "map", _FIELDS, ("route", "kp_km"), "point"),
    ),
)

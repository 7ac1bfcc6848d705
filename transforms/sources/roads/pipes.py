"""Buried pipes."""

from transforms.sources import columns as c
from transforms.sources.source import Field, Form, Source

_FIELDS = (Field(c.PIPE_DEPTH, "埋設深さ 埋設深 埋設深度 深さ 土被り"), Field(c.DIAMETER, "管径 口径 呼び径"))

PIPES = Source("pipes", (Form("pipes", "pipe_lines", "map", _FIELDS, geometry="line"),))

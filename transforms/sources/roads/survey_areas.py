"""The areas in which the roads were surveyed for damage."""

from transforms.sources import fields as f
from transforms.sources.source import Form, Source

SURVEY_AREAS = Source("survey_areas", (Form("survey_areas", "survey_polygons", "map", (f.EVENT,), geometry="polygon"),))

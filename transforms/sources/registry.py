"""Every source, by the name of its folder."""

from transforms.sources.borings import BORINGS
from transforms.sources.damage import DAMAGE
from transforms.sources.designs import DESIGNS
from transforms.sources.districts import DISTRICTS
from transforms.sources.landfill import LANDFILL
from transforms.sources.landforms import LANDFORMS
from transforms.sources.motions import MOTIONS
from transforms.sources.pavement import PAVEMENT
from transforms.sources.pipes import PIPES
from transforms.sources.posts import POSTS
from transforms.sources.restrictions import RESTRICTIONS
from transforms.sources.roads import ROADS
from transforms.sources.soil_tests import SOIL_TESTS
from transforms.sources.source import Source
from transforms.sources.surroundings import SURROUNDINGS
from transforms.sources.survey_areas import SURVEY_AREAS

SOURCES: dict[str, Source] = {
    source.name: source
    for source in (
        BORINGS,
        SOIL_TESTS,
        ROADS,
        POSTS,
        PAVEMENT,
        DAMAGE,
        RESTRICTIONS,
        SURVEY_AREAS,
        PIPES,
        LANDFILL,
        SURROUNDINGS,
        DISTRICTS,
        LANDFORMS,
        MOTIONS,
        DESIGNS,
    )
}

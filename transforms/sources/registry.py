"""Every source, by the name of its folder."""

from transforms.sources.designs import DESIGNS
from transforms.sources.districts import DISTRICTS
from transforms.sources.ground.borings import BORINGS
from transforms.sources.ground.landfill import LANDFILL
from transforms.sources.ground.landforms import LANDFORMS
from transforms.sources.ground.motions import MOTIONS
from transforms.sources.ground.overrides import OVERRIDES
from transforms.sources.ground.soil_tests import SOIL_TESTS
from transforms.sources.roads.centre_lines import ROADS
from transforms.sources.roads.damage import DAMAGE
from transforms.sources.roads.pavement import PAVEMENT
from transforms.sources.roads.pipes import PIPES
from transforms.sources.roads.posts import POSTS
from transforms.sources.roads.restrictions import RESTRICTIONS
from transforms.sources.roads.surroundings import SURROUNDINGS
from transforms.sources.roads.survey_areas import SURVEY_AREAS
from transforms.sources.source import Source

SOURCES: dict[str, Source] = {
    source.name: source
    for source in (
        BORINGS,
        SOIL_TESTS,
        OVERRIDES,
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

"""A countermeasure design: one TOML file."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from transforms.messages.message import say
from transforms.settings.scenario import in_gal, plausible_magnitude
from transforms.settings.section import Section

DEEPEST_M, NARROWEST_CELL_M, AIJ_CS = 500, 2, 81.3
Sides = Annotated[tuple[Annotated[float, Field(ge=NARROWEST_CELL_M, le=100)], ...], Field(min_length=1, max_length=30)]
UnitWeight = Annotated[float, Field(ge=10, le=30, description="Total unit weight.")]
Velocity = Annotated[float, Field(ge=20, le=4000, description="Shear-wave velocity at small strain.")]


class Curve(Section):
    strain_pct: tuple[Annotated[float, Field(gt=0, le=100)], ...] = Field(min_length=2, description="Shear strains.")
    modulus_ratio: tuple[Annotated[float, Field(gt=0, le=1)], ...] = Field(description="G / G0 at each.")
    damping_pct: tuple[Annotated[float, Field(ge=0, le=45)], ...] = Field(description="Damping at each.")

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if not len(self.strain_pct) == len(self.modulus_ratio) == len(self.damping_pct):
            raise ValueError(say("wrong_design.curve_lengths"))
        if any(smaller >= larger for smaller, larger in pairwise(self.strain_pct)):
            raise ValueError(say("wrong_design.curve_order"))
        return self


class Layer(Section):
    stratum: str | None = Field(None, description="Name of the layer.")
    bottom_m: float = Field(gt=0, le=DEEPEST_M, description="Depth of its bottom.")
    unit_weight_kn_m3: UnitWeight
    vs_m_s: Velocity
    reference_strain_pct: float = Field(0.1, ge=0.005, description="Strain at which the hyperbola halves G.")
    curve: Curve | None = Field(
        None, description="In place of the hyperbola: lists `strain_pct`, `modulus_ratio` and `damping_pct`."
    )
    poisson_ratio: float = Field(0.49, ge=0, le=0.499, description="For the grid walls' model.")
    na: float | None = Field(None, ge=0, le=300, description="Corrected N. With it, the layer is judged.")
    resistance_ratio: float | None = Field(
        None, ge=0.05, le=2, description="Laboratory strength R. With it, the layer is judged, whatever its Na or N."
    )
    n_value: float | None = Field(None, ge=0, le=300, description="With `fines_pct`, gives Na at each depth.")
    fines_pct: float | None = Field(None, ge=0, le=100, description="Fines content.")
    friction_deg: float | None = Field(
        None, ge=0, le=50, description="Angle of friction, for a house; 0 if only c is given."
    )
    cohesion_kpa: float = Field(0, ge=0, le=1000, description="Cohesion c, for a house.")

    @model_validator(mode="after")
    def _is_not_half_judged(self) -> Self:
        if self.n_value is not None and self.fines_pct is None and self.na is None and not self.resistance_ratio:
            raise ValueError(say("wrong_design.no_fines"))
        return self


def _check_order(layers: tuple[Layer, ...]) -> None:
    for number, (upper, lower) in enumerate(pairwise(layers), 2):
        if lower.bottom_m <= upper.bottom_m:
            raise ValueError(say("wrong_design.layer_order", number=number))


class Base(Section):
    unit_weight_kn_m3: UnitWeight
    vs_m_s: Velocity
    damping_pct: float = Field(2, ge=0, le=20, description="Damping of the base.")


class DesignMotion(Section):
    name: str = Field(min_length=1, description="Name, as in the tables' `motion` column.")
    level: Annotated[Literal["1", "target", "2"], BeforeValidator(str)] = Field(
        "target", description='`"1"`, `"target"` or `"2"`: which criteria the walls must meet under it.'
    )
    record: str = Field(min_length=1, description="An outcrop motion at the base; its path from this file.")
    magnitude: Annotated[float, AfterValidator(plausible_magnitude)] = Field(description="Magnitude.")
    pga_gal: Annotated[float | None, AfterValidator(in_gal)] = Field(None, description="Scale the record to this peak.")
    scale: float | None = Field(None, ge=0.001, le=1000, description="Or multiply it by this.")
    surface_pga_gal: Annotated[float | None, AfterValidator(in_gal)] = Field(
        None, description="Or scale it until the untreated surface has this peak."
    )

    @model_validator(mode="after")
    def _is_scaled_one_way(self) -> Self:
        given = [name for name in ("pga_gal", "scale", "surface_pga_gal") if getattr(self, name) is not None]
        if len(given) > 1:
            raise ValueError(say("wrong_design.two_scales", names=given))
        return self


class Walls(Section):
    """What the walls of a row and of a block have in common."""

    top_m: float = Field(0, ge=0, description="Depth of the walls' top.")
    bottom_m: float | None = Field(None, gt=0, description="Depth of their bottom; leave it out to search.")
    thickness_m: float = Field(0.85, ge=0.2, le=5, description="Effective thickness of a wall.")
    strength_mpa: float = Field(1.5, ge=0.1, le=20, description="Design strength of the improved soil.")
    shear_modulus_mpa: float | None = Field(None, ge=10, le=20_000, description="By default 434 times the strength.")
    criterion: Literal["fl", "settlement"] = Field(
        "fl",
        description='The aim under a target motion. `"fl"`: FL > 1, and Dcy ≤ 5 cm with H1 ≥ 5 m only in a cell where '
        'no depth gives that. `"settlement"`: either will do.',
    )
    remedies: bool = Field(True, description="Where a search finds no depth, try the remedies, each a search more.")

    def _check_room(self, *sides_m: float) -> None:
        if self.bottom_m is not None and self.bottom_m <= self.top_m:
            raise ValueError(say("wrong_design.wall_upside_down"))
        if self.thickness_m >= min(sides_m):
            raise ValueError(say("wrong_design.wall_fills_cell"))


class GridWall(Walls):
    widths_m: Sides = Field(description="The cells along the row, centre to centre.")
    length_m: float = Field(ge=NARROWEST_CELL_M, le=200, description="The cells across the row, centre to centre.")

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        self._check_room(*self.widths_m, self.length_m)
        return self


class BlockRow(Section):
    water_table_m: float | None = Field(
        None, ge=0, le=99, description="By default the design's, and where that gives none the boring's."
    )
    layers: tuple[Layer, ...] = Field((), description="The row's ground; by default the design's.")
    boring: str | None = Field(None, description="In a study: the boring to take in place of `layers`.")
    survey: str | None = Field(None, description="Its survey, where several borings have that name.")

    @model_validator(mode="after")
    def _has_one_ground(self) -> Self:
        if self.layers if self.boring is not None else self.survey is not None:
            raise ValueError(say("wrong_design.row_ground"))
        _check_order(self.layers)
        return self


class Block(Walls):
    x_m: Sides = Field(description="The lots' sides along x, centre to centre: one for each column.")
    y_m: Sides = Field(description="Their sides along y: one for each row.")
    rows: tuple[BlockRow, ...] = Field((), description="Ground and water for each row of `y_m`, where they differ.")

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        self._check_room(*self.x_m, *self.y_m)
        if self.rows and len(self.rows) != len(self.y_m):
            raise ValueError(say("wrong_design.row_count", rows=len(self.rows), sides=len(self.y_m)))
        return self


class Compaction(Section):
    bottom_m: float = Field(gt=0, description="Depth down to which N is raised.")
    n_value: float = Field(gt=0, le=50, description="N after compaction.")


class House(Section):
    width_m: float = Field(gt=0, le=200, description="Width B of the footing.")
    length_m: float = Field(gt=0, le=200, description="Its length L.")
    footing_depth_m: float = Field(0, ge=0, lt=20, description="Its depth Df.")
    pressure_kpa: float = Field(gt=0, le=2000, description="Contact pressure.")
    k0: float = Field(0.5, gt=0, le=3, description="Coefficient of earth pressure on the punching surface.")
    compaction: tuple[Compaction, ...] = Field((), description="A list of `{ bottom_m, n_value }`, from the top down.")

    @model_validator(mode="after")
    def _compacts_downwards(self) -> Self:
        if any(upper.bottom_m >= lower.bottom_m for upper, lower in pairwise(self.compaction)):
            raise ValueError(say("wrong_design.compaction_order"))
        return self


class Design(Section):
    note: str | None = Field(None, description="A remark that is published with the design.")
    water_table_m: float | None = Field(
        None, ge=0, le=99, description="Depth of the water table; by default the boring's."
    )
    layers: tuple[Layer, ...] = Field((), description="The ground, from the surface down.")
    boring: str | None = Field(None, description="In a study: the boring to take in place of `layers`.")
    survey: str | None = Field(None, description="Its survey, where several borings have that name.")
    base: Base = Field(description="What lies below the layers.")
    cs: float = Field(AIJ_CS, ge=50, le=120, description="The constant Cs of the AIJ resistance curve.")
    motion: tuple[DesignMotion, ...] = Field(min_length=1, description="One or more motions.")
    grid_wall: GridWall | None = Field(None, description="Grid walls to check, or to find the depth of.")
    block: Block | None = Field(None, description="Or a block of lots, each with walls of its own depth.")
    house: House | None = Field(None, description="A house whose bearing capacity is checked.")

    @property
    def walls(self) -> Walls | None:
        return self.grid_wall or self.block

    @property
    def block_rows(self) -> tuple[BlockRow, ...]:
        return self.block.rows if self.block else ()

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if bool(self.layers) == (self.boring is not None):
            raise ValueError(say("wrong_design.ground"))
        if self.layers and self.water_table_m is None:
            raise ValueError(say("wrong_design.no_water_table"))
        _check_order(self.layers)
        if self.grid_wall and self.block:
            raise ValueError(say("wrong_design.row_and_block"))
        if self.water_table_m is None and any(row.layers and row.water_table_m is None for row in self.block_rows):
            raise ValueError(say("wrong_design.no_water_table"))
        if len({motion.name for motion in self.motion}) < len(self.motion):
            raise ValueError(say("wrong_design.same_motion_name"))
        if self.walls and self.walls.bottom_m is None and all(motion.level == "2" for motion in self.motion):
            raise ValueError(say("wrong_design.only_level_2"))
        return self

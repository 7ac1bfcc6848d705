"""The design motions of the Specifications for Highway Bridges: khgL = the zone's factor × khgL0.

The figures are second hand, from programs that follow the 2012 edition. Those of level 1 rest on one source.
"""

from typing import NamedTuple

GRAVITY_GAL = 980.0
GROUND_TYPES = ("I", "II", "III")
ZONES = ("A1", "A2", "B1", "B2", "C")
DESIGN_METHODS = ("jra2012", "jra2017")


class DesignMotion(NamedTuple):
    khgl0: tuple[float, float, float]
    """By ground type."""
    zone_factors: tuple[float, float, float, float, float]
    motion_type: str
    """Which cw applies."""
    gives_de: bool

    def zone_factor(self, zone: str) -> float:
        return self.zone_factors[ZONES.index(zone)]

    def khgl(self, zone: str) -> list[float]:
        """By ground type."""
        return [round(self.zone_factor(zone) * khgl0, 6) for khgl0 in self.khgl0]

    def pga_gal(self, zone: str) -> list[float]:
        """By ground type."""
        return [round(GRAVITY_GAL * khgl, 6) for khgl in self.khgl(zone)]


DESIGN_MOTIONS = {
    "1": DesignMotion((0.12, 0.15, 0.18), (1.0, 1.0, 0.85, 0.85, 0.7), "I", gives_de=False),
    "2-I": DesignMotion((0.50, 0.45, 0.40), (1.2, 1.0, 1.2, 1.0, 0.8), "I", gives_de=True),
    "2-II": DesignMotion((0.80, 0.70, 0.60), (1.0, 1.0, 0.85, 0.85, 0.7), "II", gives_de=True),
}
LEVEL_2 = tuple(name for name, motion in DESIGN_MOTIONS.items() if motion.gives_de)

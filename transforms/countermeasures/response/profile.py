"""A column of ground, as the site response and the grid walls' model take it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from transforms.base.frames import Floats
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.ground.layers import GRAVITY_M_S2
from transforms.ground.stresses import WATER_KN_M3
from transforms.liquefaction.methods import aij2001
from transforms.settings.design import AIJ_CS, Base, Curve, Layer

LEAST_DAMPING, ADDED_DAMPING = 0.02, 0.18
_OBJECTS = ("stratum", "curve")


@dataclass(frozen=True)
class Profile:
    """Each array has a value for each layer, from the surface down; NaN or None where the layer has none."""

    water_table_m: float
    base: Base
    bottom_m: Floats
    unit_weight_kn_m3: Floats
    vs_m_s: Floats
    reference_strain_pct: Floats
    poisson_ratio: Floats
    na: Floats
    n_value: Floats
    fines_pct: Floats
    friction_deg: Floats
    cohesion_kpa: Floats
    stratum: NDArray[np.object_]
    curve: NDArray[np.object_]

    @classmethod
    def of(cls, layers: Sequence[Layer], base: Base, water_table_m: float, cs: float = AIJ_CS) -> Self:
        """A laboratory strength becomes the Na that has it, by which Dcy and compaction can be worked out too."""
        arrays: dict[str, Any] = {
            name: np.fromiter((getattr(layer, name) for layer in layers), object) for name in Layer.model_fields
        }
        for at, strength in enumerate(arrays.pop("resistance_ratio")):
            if strength is not None:
                arrays["na"][at] = brentq(lambda na, r: aij2001.resistance_ratio(na, cs) - r, 0, 300, args=(strength,))
        return cls(water_table_m, base, **{k: v if k in _OBJECTS else v.astype(float) for k, v in arrays.items()})

    @property
    def top_m(self) -> Floats:
        return np.append(0, self.bottom_m[:-1])

    @property
    def thickness_m(self) -> Floats:
        return np.diff(self.bottom_m, prepend=0)

    @property
    def middle_m(self) -> Floats:
        return self.bottom_m - self.thickness_m / 2

    @property
    def density_t_m3(self) -> Floats:
        return self.unit_weight_kn_m3 / GRAVITY_M_S2

    def effective_stress_kpa(self, depth_m: Floats | float) -> Floats:
        total_kpa = np.append(0, np.cumsum(self.unit_weight_kn_m3 * self.thickness_m))
        pore_kpa = WATER_KN_M3 * np.maximum(depth_m - self.water_table_m, 0)
        return np.interp(depth_m, np.append(0, self.bottom_m), total_kpa) - pore_kpa

    def cut_at(self, depths_m: Iterable[float] = ()) -> Self:
        """With boundaries at these depths too, and always at the water table and at 20 m."""
        cuts_m = np.unique(np.round([*depths_m, self.water_table_m, JUDGED_DEPTH_M], 6))
        is_new = np.abs(cuts_m[:, None] - self.bottom_m).min(axis=1) > 1e-6
        return self._with_bottoms(
            np.union1d(self.bottom_m, cuts_m[is_new & (cuts_m > 0) & (cuts_m < self.bottom_m[-1])])
        )

    def divided(self, thickest_m: Floats | float) -> Self:
        """Each layer in equal parts, no thicker than this."""
        parts = np.maximum(np.ceil(np.round(self.thickness_m / thickest_m, 6)), 1).astype(int)
        spans = zip(self.top_m, self.bottom_m, parts, strict=True)
        return self._with_bottoms(np.concatenate([np.linspace(top, end, count + 1)[1:] for top, end, count in spans]))

    def softened(self, strain_pct: Floats) -> tuple[Floats, Floats]:
        """G / G0 and the damping ratio at effective strains, whose first axis is the layers.

        A layer's own table is read linearly in the logarithm of strain, and held at its ends.
        """
        ratio = 1 / (1 + (strain_pct.T / self.reference_strain_pct).T)
        damping = LEAST_DAMPING + ADDED_DAMPING * (1 - ratio)
        curves: set[Curve] = set(filter(None, self.curve.tolist()))
        for curve in curves:
            own = np.array([other == curve for other in self.curve])
            at, known = np.log(np.maximum(strain_pct[own], 1e-12)), np.log(curve.strain_pct)
            ratio[own] = np.interp(at, known, curve.modulus_ratio)
            damping[own] = np.interp(at, known, curve.damping_pct) / 100
        return ratio, damping

    def _with_bottoms(self, bottom_m: Floats) -> Self:
        layer = np.searchsorted(self.bottom_m, bottom_m - np.diff(bottom_m, prepend=0) / 2)
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        taken: dict[str, Any] = {name: of[layer] for name, of in arrays.items() if isinstance(of, np.ndarray)}
        taken["bottom_m"] = bottom_m
        return replace(self, **taken)


@dataclass(frozen=True)
class Shaking:
    """A design's motion as scaled: an outcrop motion at the base."""

    name: str
    level: str
    magnitude: float
    acceleration_gal: Floats
    time_step_s: float

"""The calculation sheet: from slices to FL."""

from dataclasses import fields

import numpy as np
import pandas as pd

from transforms.base.frames import Floats
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.ground.properties import grading_at
from transforms.ground.samples import measured_at
from transforms.ground.stresses import stresses_at
from transforms.liquefaction.columns import TERM_COLUMNS
from transforms.liquefaction.dcy import cyclic_strain_pct
from transforms.liquefaction.de import reduction_factor
from transforms.liquefaction.methods import bi2014
from transforms.liquefaction.methods.method import Method, Soil, Terms
from transforms.liquefaction.methods.registry import METHODS
from transforms.liquefaction.settlement import volumetric_strain
from transforms.liquefaction.slicing.overrides import beside_the_log, with_overrides
from transforms.liquefaction.slicing.screening import SOFT_FILL_N, is_clayey_fill, is_screened_out, skip_reasons
from transforms.liquefaction.slicing.slices import cut_slices, sampled_points
from transforms.liquefaction.surface_columns import STRAIN_COLUMNS
from transforms.settings.choices.design_motions import GRAVITY_GAL, LEVEL_2
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Judgement

_FROM_THE_LAYER = ("soil", "soil_class", "soil_class_source", "stratum", "unit_weight_source")
_RULED_BY = ("soil_class", "stratum")


def describe_slices(
    layers: pd.DataFrame,
    tests: pd.DataFrame,
    samples: pd.DataFrame,
    water_m: Floats,
    method: str,
    ground: GroundSettings,
    overrides: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """All that is known of each slice before any earthquake. `water_m` is by log, and `overrides` are in log order."""

    def screened(cut: pd.DataFrame, points: int) -> pd.DataFrame:
        as_logged = _screened(cut, layers, samples, water_m, METHODS[method], ground)
        if overrides is None or overrides.empty:
            return as_logged
        cut = with_overrides(cut, overrides, points)
        return beside_the_log(_screened(cut, layers, samples, water_m, METHODS[method], ground), as_logged)

    slices = screened(cut_slices(layers, tests, water_m), int((tests["depth_m"].to_numpy() <= JUDGED_DEPTH_M).sum()))
    # One sample can rule its own test out, but not the rest of a layer in which another sample shows soil to judge.
    sampled = screened(sampled_points(layers, samples, water_m), len(samples)) if len(samples) else slices[:0]
    in_mixed_layer = np.isin(slices["layer"], sampled.loc[~sampled["is_screened_out"], "layer"])
    if "override_judged" in slices:
        in_mixed_layer &= slices["override_judged"].to_numpy() != 0
    needs_test = ~slices["is_screened_out"].to_numpy() | (in_mixed_layer & slices["top_m"].notna().to_numpy())
    return _with_columns(slices, needs_test=needs_test)


def _screened(
    slices: pd.DataFrame,
    layers: pd.DataFrame,
    samples: pd.DataFrame,
    water_m: Floats,
    method: Method,
    ground: GroundSettings,
) -> pd.DataFrame:
    log, layer, depth_m = (slices[name].to_numpy() for name in ("log", "layer", "depth_m"))
    slices = _with_columns(
        slices,
        water_table_m=water_m[log],
        is_fill=np.append(layers["is_fill"].to_numpy(bool), False)[layer],
        **{name: layers[name].array.take(layer, allow_fill=True) for name in _FROM_THE_LAYER},
        **stresses_at(layers, water_m[layers["log"].to_numpy()], layer, depth_m),
        **measured_at(layers, samples, layer, depth_m),
    )
    if "is_skipped_age" in layers:
        slices["is_skipped_age"] = np.append(layers["is_skipped_age"].to_numpy(), False)[layer]
    if "override_fines_pct" in slices:
        slices["fines_pct"] = slices["override_fines_pct"].fillna(slices["fines_pct"])
    # As codes, names are compared once for each layer and not for each slice.
    coded = slices.assign(**{name: pd.Categorical(layers[name]).take(layer, allow_fill=True) for name in _RULED_BY})
    coded["skip_reason"] = reasons = skip_reasons(coded, method, ground)
    clayey_fill = is_clayey_fill(coded)
    return _with_columns(
        slices,
        skip_reason=reasons,
        is_screened_out=is_screened_out(coded["skip_reason"]),
        is_clayey_fill=clayey_fill,
        is_soft_fill=clayey_fill & (slices["n_value"].to_numpy() <= SOFT_FILL_N),
        **grading_at(coded, ground),
    )


def judge_slices(slices: pd.DataFrame, judgement: Judgement, pga_gal: Floats, rd: Floats | None = None) -> pd.DataFrame:
    """Adds every term of FL and PL, NaN where a slice is not judged. `pga_gal` is by log, and NaN where unknown.

    `rd`, by slice, is from a site response, and takes the place of the method's.
    """
    pga_gal = pga_gal[slices["log"].to_numpy()]
    if (unshaken := np.isnan(pga_gal)).any():
        slices = slices.assign(
            skip_reason=slices["skip_reason"].mask(unshaken & slices["skip_reason"].isna(), "no_shaking")
        )
    judged = (slices["skip_reason"].isna() & slices["n_value"].notna()).to_numpy().nonzero()[0]
    soil = Soil(**{field.name: slices[field.name].to_numpy()[judged] for field in fields(Soil)})
    total_kpa = slices["total_stress_kpa"].to_numpy()[judged]
    thickness_m = (slices["bottom_m"] - slices["top_m"]).to_numpy()[judged]

    method = METHODS[judgement.method]
    terms = method.terms(soil, judgement)
    if rd is not None:
        terms["rd"] = rd[judged]
    if "override_resistance_ratio" in slices:
        given, computed = slices["override_resistance_ratio"].to_numpy()[judged], terms["resistance_ratio"]
        terms["resistance_ratio"] = np.where(np.isnan(given), computed, given)
        terms["computed_resistance_ratio"] = np.where(np.isnan(given), np.nan, computed)
    stress_ratio = _stress_ratio(terms, pga_gal[judged], total_kpa, soil)
    fl = terms["resistance_ratio"] / stress_ratio
    pl_weight = 10 - 0.5 * soil.depth_m
    pl_increment = np.maximum(1 - fl, 0) * pl_weight * thickness_m

    results = {column.name: terms.get(column.name, np.nan) for column in TERM_COLUMNS}
    results["cyclic_strain_pct"] = strain_pct = np.full(len(fl), np.nan)
    if method.gives_dcy:
        strain_pct[fl <= 1] = cyclic_strain_pct(np.asarray(terms["na"])[fl <= 1], stress_ratio[fl <= 1])
    results |= {"stress_ratio": stress_ratio, "fl": fl, "pl_weight": pl_weight, "pl_increment": pl_increment}
    results["computed_resistance_ratio"] = terms.get("computed_resistance_ratio", np.nan)
    gives_de = judgement.design_motion in LEVEL_2
    results["de"] = reduction_factor(fl, np.asarray(terms["resistance_ratio"]), soil.depth_m) if gives_de else np.nan
    if judgement.magnitude is None:
        results |= {column.name: np.nan for column in STRAIN_COLUMNS}
    else:  # the fit is Boulanger and Idriss's, so it takes their N and safety factor under every method
        theirs = terms if method is bi2014.METHOD else bi2014.terms(soil, judgement)
        if rd is not None:
            theirs["rd"] = rd[judged]
        n, safety = (
            np.asarray(theirs["na"]),
            theirs["resistance_ratio"] / _stress_ratio(theirs, pga_gal[judged], total_kpa, soil),
        )
        results |= {"strain_n": n, "strain_fl": safety, "volumetric_strain": volumetric_strain(n, safety)}
    unused = np.full(len(slices), np.nan)
    sheet = {name: unused if values is np.nan else unused.copy() for name, values in results.items()}
    for name, values in results.items():
        if values is not np.nan:
            sheet[name][judged] = values
    return _with_columns(slices, pga_gal=pga_gal, **sheet)


def _stress_ratio(terms: Terms, pga_gal: Floats, total_kpa: Floats, soil: Soil) -> Floats:
    return terms.get("rn", 1.0) * terms["rd"] * pga_gal / GRAVITY_GAL * total_kpa / soil.effective_stress_kpa


def _with_columns(frame: pd.DataFrame, **columns: object) -> pd.DataFrame:
    """Like `assign`, which would copy each of these long arrays."""
    kept = frame.drop(columns=replaced) if (replaced := [name for name in columns if name in frame]) else frame
    return pd.concat([kept, pd.DataFrame(columns, frame.index, copy=False)], axis="columns")

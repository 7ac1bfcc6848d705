"""The strip chart along one route: ground above damage."""

from ekijo.report.release import Part, Release
from ekijo.words import Words


def build(release: Release, words: Words) -> Part | None:
    segments = release.segments.reset_index(names="position")
    if segments.empty:
        return None
    routes = segments.groupby("route", sort=False).agg(
        first=("position", "min"), last=("position", "max"), length_m=("length_m", "sum")
    )
    # It opens on the route with the most to show.
    weights = (
        segments["damage_count" if segments["damage_count"].sum() else "pl"]
        .groupby(segments["route"], sort=False)
        .sum()
    )
    labels = [f"{name} ({length_m / 1000:,.1f} km)" for name, length_m in routes["length_m"].items()]
    return Part(
        view={"routes": dict(enumerate(labels))},
        data={
            "first": routes["first"].tolist(),
            "last": routes["last"].tolist(),
            "opening": int(weights.to_numpy(float).argmax()),
        },
        shows_damage=True,
    )

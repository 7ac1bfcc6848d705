"""Which files the setting `pga_record` names."""

NEAREST = "nearest"


def names_record(name: str, path: str) -> bool:
    """By the end of its path, with or without the suffix, or by its station: CHB008.EW for CHB0081103111446.EW."""
    name, path = name.replace("\\", "/").casefold(), f"/inbox/{path}".casefold()
    stem, _, suffix = path.rpartition("/")[2].rpartition(".")
    station = stem[:6] if stem[6:].isdigit() else stem
    return path.endswith(f"/{name}") or name in (stem, station, f"{station}.{suffix}")

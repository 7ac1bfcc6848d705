"""Small synthetic strong-motion files."""


def knet(peak_gal=200, direction="E-W", station="SYN001", lon=139.9, lat=35.65, origin="2011/03/11 14:46:00"):
    """One second at 100 Hz: an offset of 5000 counts, one swing of `peak_gal` each way, 0.01 gal a count."""
    counts = [5000 + 100 * peak_gal, 5000 - 100 * peak_gal, *[5000] * 98]
    header = {
        **{"Origin Time": origin, "Lat.": 38.1, "Long.": 142.9, "Depth. (km)": 24, "Mag.": 9.0},
        **{"Station Code": station, "Station Lat.": lat, "Station Long.": lon, "Station Height(m)": 3},
        **{"Record Time": origin, "Sampling Freq(Hz)": "100Hz", "Duration Time(s)": 1, "Dir.": direction},
        **{"Scale Factor": "2000(gal)/200000", "Max. Acc. (gal)": f"{peak_gal:.3f}", "Last Correction": origin},
        "Memo.": "",
    }
    lines = [f"{label:<18}{value}" for label, value in header.items()]
    lines += ["".join(f"{count:8d} " for count in counts[start : start + 8]) for start in range(0, 100, 8)]
    return "\n".join(lines).encode()


def peer(counts="NPTS=    4, DT=   .0050 SEC,", kind="ACCELERATION TIME SERIES IN UNITS OF G", direction="090"):
    return f"SYNTHETIC\nNO EARTHQUAKE, 1/1/2000, NOWHERE, {direction}\n{kind}\n{counts}\n .1E+00-.3E+00 .2 0\n".encode()

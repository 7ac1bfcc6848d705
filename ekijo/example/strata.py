"""Soil statistics of five blocks, from Urayasu City's grid-wall design report (2015)."""

from typing import NamedTuple


class Statistics(NamedTuple):
    unit_weight_kn_m3: float
    n1_mean: float
    n1_sd: float
    fines_mean_pct: float
    fines_sd_pct: float


URAYASU_STRATA = {
    "Imagawa-3": {
        "Fs": Statistics(19.0, 10, 5.1, 14.4, 9.2),
        "Fc": Statistics(15.5, 2.1, 1.2, 28.5, 7.2),
        "As1": Statistics(19.0, 10.1, 2.9, 30.2, 8.7),
        "As2": Statistics(19.0, 13.9, 4.4, 24.4, 7.1),
        "Asc": Statistics(18.0, 6, 4.5, 40.9, 19.7),
        "Ac1": Statistics(16.0, 0.9, 0.3, 78.2, 9.9),
    },
    "Imagawa-2": {
        "Fs": Statistics(19.0, 4, 2.6, 32.1, 16),
        "Fc": Statistics(15.5, 3.8, 2.8, 45.9, 31.4),
        "As1": Statistics(19.0, 7.9, 2.5, 32.5, 14.2),
        "As2": Statistics(19.0, 13, 4.6, 23.5, 6.2),
        "Asc": Statistics(18.0, 3, 1.9, 56.4, 18.6),
        "Ac1": Statistics(16.0, 2.2, 3.2, 84.4, 13.8),
    },
    "Benten-2": {
        "Fs": Statistics(19.0, 6.7, 3, 23.2, 7.8),
        "Fc": Statistics(15.5, 2.6, 2.2, 65.5, 31.2),
        "As1": Statistics(19.0, 12.2, 2.3, 29.3, 13.5),
        "As2": Statistics(19.0, 12.2, 5.2, 26.9, 10.8),
        "Asc": Statistics(18.0, 4.4, 3.4, 52.4, 17.1),
        "Ac1": Statistics(16.0, 1.3, 0.8, 74.3, 16.5),
    },
    "Mihama-3": {
        "Fs": Statistics(19.0, 6.9, 3.9, 29.2, 18.4),
        "Fc": Statistics(15.5, 2, 2.5, 60.9, 38.2),
        "As1": Statistics(19.0, 6.5, 3.1, 32.7, 13.7),
        "As2": Statistics(19.0, 17, 6.6, 19.4, 11.5),
        "Asc": Statistics(18.0, 4.1, 3.1, 61.6, 22.9),
        "Ac1": Statistics(16.0, 0.6, 0.6, 93.6, 9.1),
    },
    "Maihama-3": {
        "Fs": Statistics(19.0, 6.1, 4.3, 33.5, 21.8),
        "Fc": Statistics(15.5, 2.6, 3, 63.6, 31),
        "As1": Statistics(19.0, 13.6, 6.2, 27.0, 11.9),
        "As2": Statistics(19.0, 12.2, 7.6, 26.4, 9.8),
        "Asc": Statistics(18.0, 4.9, 3.7, 52.4, 17.7),
        "Ac1": Statistics(16.0, 1.2, 1.4, 82.9, 12.2),
    },
}

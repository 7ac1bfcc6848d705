"""The methods of judgement by name, each with the settings of a scenario that it reads.

A method's formulas are in the module of its name in `transforms/liquefaction/methods/`.
"""

_JRA, _AIJ = ("motion_type", "cw"), ("magnitude", "cs")

METHOD_SETTINGS = {
    "jra2012": _JRA,
    "jra2017": _JRA,
    "aij2001": _AIJ,
    "aij2019": _AIJ,
    "tokyo2012": _JRA,
    "bi2014": ("magnitude", "energy_factor"),
}
SETTLEMENT_SETTINGS = METHOD_SETTINGS["bi2014"]
"""What settlement reads, under any method, where the scenario has a magnitude."""

"""The methods of judgement, by their names in the settings."""

from transforms.liquefaction.methods import aij2001, aij2019, bi2014, jra2012, jra2017, tokyo2012

METHODS = {
    "jra2012": jra2012.METHOD,
    "jra2017": jra2017.METHOD,
    "aij2001": aij2001.METHOD,
    "aij2019": aij2019.METHOD,
    "tokyo2012": tokyo2012.METHOD,
    "bi2014": bi2014.METHOD,
}

"""The methods of judgement, by their names in the settings."""

from transforms.liquefaction.methods import aij2001, jra2012

METHODS = {
    "jra2012": jra2012.METHOD,
    "aij2001": aij2001.METHOD,
}

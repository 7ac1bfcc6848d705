"""Recommendations for Design of Building Foundations (Architectural Institute of Japan, 2019).

It is the method of 2001, with N normalised to 100 kPa in place of 98.
"""

from dataclasses import replace
from functools import partial

from transforms.liquefaction.methods import aij2001

METHOD = replace(aij2001.METHOD, terms=partial(aij2001.terms, reference_kpa=100))

"""Liquefaction judgement: FL, PL, H1 and H2."""

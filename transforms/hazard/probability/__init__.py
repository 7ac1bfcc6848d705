"""The probability of liquefaction, by cell and depth."""

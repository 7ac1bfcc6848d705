"""The formulas of each standard, one module a method."""

"""Positions and shapes: coordinate systems, datums, mesh codes, lines and distances."""

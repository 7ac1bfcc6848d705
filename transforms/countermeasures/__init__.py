"""Countermeasure design: site response, grid walls, and the bearing capacity of houses."""

"""Hazard for a whole area, on JIS meshes."""

"""Releases: their manifests, their history, and publishing one."""

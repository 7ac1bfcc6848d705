"""A release as files for GIS and spreadsheets."""

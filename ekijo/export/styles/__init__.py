"""The QGIS styles that a GeoPackage carries."""

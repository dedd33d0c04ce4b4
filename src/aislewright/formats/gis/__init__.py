"""GeoPackage, GeoJSON and Shapefiles."""

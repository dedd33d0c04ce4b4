"""Files in and out: CAD, GIS, blueprints and tables."""

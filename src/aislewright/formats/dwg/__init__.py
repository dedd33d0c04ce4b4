"""DWG, which is read by restating it as DXF."""

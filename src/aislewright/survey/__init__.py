"""From loose geometry to a site with racks, aisles and regions. It knows no file format."""

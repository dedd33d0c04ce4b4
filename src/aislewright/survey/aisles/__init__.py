"""The aisles around drawn racks, and the area that new racks may take."""

"""From a blueprint to racks and aisles."""

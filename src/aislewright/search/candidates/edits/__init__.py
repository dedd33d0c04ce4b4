"""Small changes to drawn racks: where they can be made, and which of them the traffic suggests."""

"""Pictures and pages: plans, the 3D scene, and the report."""

from dataclasses import replace

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.validate
import numpy as np
import pytest

import aislewright as aw
from aislewright.cli import main


def extent(product):
    """The lowest and the highest corner of a product, as IfcOpenShell's geometry engine builds it."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, product)
    corners = np.reshape(shape.geometry.verts, (-1, 3))
    return [*corners.min(axis=0), *corners.max(axis=0)]


def faults(model):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log)
    return log.statements


def test_the_sample_exports_as_valid_ifc(tmp_path):
    assert main(["samples", str(tmp_path)]) == 0
    assert main(["export", str(tmp_path / "warehouse.dxf"), str(tmp_path / "entrepôt.ifc")]) == 0
    design, model = aw.read(tmp_path / "warehouse.dxf"), ifcopenshell.open(tmp_path / "entrepôt.ifc")
    assert faults(model) == []
    assert model.by_type("IfcProject")[0].Name == "entrepôt"
    assert len(model.by_type("IfcColumn")) == (design.obstacles["kind"] == "column").sum()
    assert sorted(rack.Name for rack in model.by_type("IfcFurniture")) == sorted(design.racks["name"])
    assert extent(model.by_type("IfcSlab")[0]) == pytest.approx([0, 0, -0.2, 96, 58, 0], abs=1e-3)


def test_angled_racks_on_a_map_stand_where_they_are_drawn(tmp_path):
    plain = aw.new("chevron", locations=150, levels=3)
    moved = {
        name: table.set_geometry(table.translate(412_000, 5_318_000)).set_crs(25832)
        for name, table in (("floor", plain.floor), ("racks", plain.racks))
    }
    replace(plain, **moved).write(tmp_path / "plan.ifc")
    model, racks = ifcopenshell.open(tmp_path / "plan.ifc"), moved["racks"].set_index("name")
    assert faults(model) == []
    assert model.by_type("IfcProjectedCRS")[0].Name == "EPSG:25832"
    assert len(model.by_type("IfcFurniture")) == len(racks)
    for rack in model.by_type("IfcFurniture"):
        left, bottom, right, top = racks.geometry[rack.Name].bounds
        assert extent(rack) == pytest.approx([left, bottom, 0, right, top, 4.5], abs=1e-3)
        facts = ifcopenshell.util.element.get_pset(rack, "Aislewright_Bay")
        assert (facts["Aisle"], facts["Levels"]) == (racks["aisle"][rack.Name], 3)

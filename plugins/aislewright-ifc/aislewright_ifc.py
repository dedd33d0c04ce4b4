"""The format `.ifc`: a design's floor, obstacles and racks as IFC4, in metres, at the position of the drawing."""

from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.api.aggregate
import ifcopenshell.api.context
import ifcopenshell.api.pset
import ifcopenshell.api.root
import ifcopenshell.api.unit
import ifcopenshell.guid
import numpy as np
import shapely
from ifcopenshell.util.shape_builder import ShapeBuilder

from aislewright.plugin import Design

_SLAB, _STEEL, _HEADROOM = 0.2, 0.08, 1.0
_CLASSES = {"column": "IfcColumn", "wall": "IfcWall", "room": "IfcBuildingElementProxy"}


class _Model:
    """An IFC file with one storey. Shapes are placed relative to the site, which keeps their coordinates small."""

    def __init__(self, name: str, origin: Any) -> None:
        self.file, self.origin = ifcopenshell.file(schema="IFC4"), origin
        self.builder, self.products = ShapeBuilder(self.file), list[Any]()
        whole = self.new("IfcProject", name)
        metre = ifcopenshell.api.unit.add_si_unit(self.file, unit_type="LENGTHUNIT")
        ifcopenshell.api.unit.assign_unit(self.file, units=[metre])
        model = ifcopenshell.api.context.add_context(self.file, "Model")
        self.context = ifcopenshell.api.context.add_context(self.file, "Model", "Body", "MODEL_VIEW", parent=model)
        parts = [self.new(f"Ifc{kind}", kind) for kind in ("Site", "Building", "BuildingStorey")]
        for part in parts:
            ifcopenshell.api.aggregate.assign_object(self.file, [part], whole)
            part.ObjectPlacement = self.placement(getattr(whole, "ObjectPlacement", None), origin)
            whole, origin = part, (0, 0)
        self.storey = whole

    def new(self, kind: str, name: str) -> Any:
        """An object with a name and an identity."""
        return ifcopenshell.api.root.create_entity(self.file, kind, name=name)

    def placement(self, parent: Any, at: Any, degrees: float = 0.0) -> Any:
        """A position within another, turned about the vertical."""
        along = float(np.cos(np.radians(degrees))), float(np.sin(np.radians(degrees))), 0.0
        axes = self.builder.create_axis2_placement_3d((float(at[0]), float(at[1]), 0.0), x_axis=along)
        return self.file.createIfcLocalPlacement(parent, axes)

    def prism(self, polygon: Any, bottom: float, top: float) -> Any:
        """A polygon, with its holes, drawn upwards."""
        outer, *holes = (self.builder.polyline(ring.coords[:-1], closed=True) for ring in shapely.get_rings(polygon))
        profile = self.builder.profile(outer, inner_curves=holes)
        return self.builder.extrude(profile, float(top - bottom), position=(0.0, 0.0, float(bottom)))

    def body(self, items: list[Any], kind: str = "SweptSolid") -> Any:
        """Solids as one representation."""
        return self.file.createIfcShapeRepresentation(self.context, "Body", kind, items)

    def add(self, kind: str, name: str, body: Any, at: Any, degrees: float = 0.0) -> Any:
        """An element on the storey, at a point of the design."""
        product = self.new(kind, name)
        product.ObjectPlacement = self.placement(self.storey.ObjectPlacement, np.subtract(at, self.origin), degrees)
        product.Representation = self.file.createIfcProductDefinitionShape(Representations=[body])
        self.products.append(product)
        return product

    def add_area(self, kind: str, name: str, shape: Any, bottom: float, top: float) -> None:
        """An element with this footprint."""
        parts = shapely.get_parts(shapely.transform(shape, lambda points: points - self.origin))
        self.add(kind, name, self.body([self.prism(part, bottom, top) for part in parts]), self.origin)


def _bay_shape(model: _Model, width: float, depth: float, levels: int, height: float) -> Any:
    """Four uprights and a deck for each level above the floor, drawn once for all bays of a size."""
    x, y = width / 2, depth / 2
    posts = [
        shapely.box(left, front, left + _STEEL, front + _STEEL)
        for left in (-x, x - _STEEL)
        for front in (-y, y - _STEEL)
    ]
    deck, tops = shapely.box(_STEEL - x, -y, x - _STEEL, y), np.arange(1, levels) * height / levels
    solids = [model.prism(post, 0, height) for post in posts] + [model.prism(deck, top - _STEEL, top) for top in tops]
    return model.file.createIfcRepresentationMap(model.builder.create_axis2_placement_3d(), model.body(solids))


def _add_racks(model: _Model, racks: Any) -> None:
    unmoved = model.file.createIfcCartesianTransformationOperator3D(
        LocalOrigin=model.file.createIfcCartesianPoint((0.0, 0.0, 0.0))
    )
    for size, alike in racks.round({"width": 5, "depth": 5}).groupby(["width", "depth", "levels", "height"]):
        shape = _bay_shape(model, *size)
        for bay in alike.itertuples():
            body = model.body([model.file.createIfcMappedItem(shape, unmoved)], "MappedRepresentation")
            rack = model.add("IfcFurniture", bay.name, body, bay.geometry.centroid.coords[0], bay.facing - 90)
            rack.PredefinedType = "SHELF"
            facts = {"Aisle": bay.aisle, "Levels": int(bay.levels), "Locations": int(bay.levels * bay.slots)}
            properties = ifcopenshell.api.pset.add_pset(model.file, rack, "Aislewright_Bay")
            ifcopenshell.api.pset.edit_pset(model.file, properties, properties=facts)


def write_ifc(design: Design, path: Path) -> None:
    """A slab, columns, inner walls and rooms, and a piece of furniture for each bay."""
    model = _Model(path.stem, design.floor.total_bounds[:2])
    height = max([design.sizes.levels * design.sizes.level_height, *design.racks["height"]]) + _HEADROOM
    model.add_area("IfcSlab", "floor", design.floor.union_all(), -_SLAB, 0)
    for kind, shape in zip(design.obstacles["kind"], design.obstacles.geometry, strict=True):
        if kind in _CLASSES:
            model.add_area(_CLASSES[kind], kind, shape, 0, height)
    _add_racks(model, design.racks)
    model.file.createIfcRelContainedInSpatialStructure(
        ifcopenshell.guid.new(), RelatedElements=model.products, RelatingStructure=model.storey
    )
    if (crs := design.floor.crs) is not None:  # the coordinates are already those of the map
        target = model.file.createIfcProjectedCRS(crs.to_string())
        model.file.createIfcMapConversion(model.context.ParentContext, target, 0.0, 0.0, 0.0)
    path.write_text(model.file.to_string(), encoding="ascii")

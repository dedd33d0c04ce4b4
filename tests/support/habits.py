"""The habits of drafters, and the words that they use."""

from dataclasses import dataclass, replace

UNITS = {"mm": (0.001, 4), "cm": (0.01, 5), "m": (1.0, 6), "in": (0.0254, 1), "ft": (0.3048, 2)}
"""Metres, and the value of $INSUNITS."""

_THINGS = "wall column rack pallet depot door dock text grid frame office start levels name"
_WORDS = {
    "en": "Walls|Columns|Pallet Racking|Pallets|Depot|Doors|Dock Doors|Text|Grid|Title Block|Office|P&D|Levels|Bin",
    "de": "Außenwände|Stützen|Palettenregale|Paletten|Übergabeplatz|Türen|Verladetore|Beschriftung|Achsen|Plankopf"
    "|Büro|Packplatz|Ebenen|Lagerplatz",
    "fr": "Murs extérieurs|Poteaux|Rayonnages|Palettes|Dépôt|Portes|Quais|Textes|Axes|Cartouche|Bureau|Expédition"
    "|Niveaux|Emplacement",
    "es": "Muros|Pilares|Estanterías|Palés|Expedición|Puertas|Muelles|Textos|Ejes|Cajetín|Oficina|Expedición"
    "|Niveles|Ubicación",
    "it": "Muri|Pilastri|Scaffalature|Bancali|Spedizioni|Porte|Baie di carico|Testi|Assi|Cartiglio|Ufficio"
    "|Spedizioni|Livelli|Ubicazione",
    "pt": "Paredes|Pilares|Porta-paletes|Paletes|Expedição|Portas|Docas|Textos|Eixos|Carimbo|Escritório|Expedição"
    "|Níveis|Endereço",
    "nl": "Buitenmuren|Kolommen|Palletstellingen|Pallets|Expeditie|Deuren|Laaddocks|Tekst|Stramien|Kader|Kantoor"
    "|Expeditie|Niveaus|Locatie",
    "tr": "DIŞ DUVARLAR|KOLONLAR|RAFLAR|PALETLER|SEVKİYAT|KAPILAR|YÜKLEME RAMPASI|YAZILAR|AKSLAR|ANTET|OFİS|SEVKİYAT"
    "|Kat|Adres",
    "zh": "墙体|柱子|货架|托盘|发货区|门|装卸月台|文字|轴线|图框|办公室|发货区|层数|货位",
    "aia": "A-WALL-FULL|S-COLS|A-EQPM-RACK|A-EQPM-PALL|A-AREA-DEPOT|A-DOOR|A-DOOR-DOCK|A-ANNO-TEXT|S-GRID|G-ANNO-TTLB"
    "|OFFICE|DEPOT|LEVELS|ID",
}
_CODE_PAGES = {"tr": "cp1254", "zh": "gbk"}
_BLOCK_RACKS = ("blocks", "nested", "extruded", "anonymous", "stretched")
_CLUTTER = ("frame", "grid", "dimensions", "frozen", "xref", "duplicates", "repeated point", "extrusion", "wrapped")
TROUBLES = (
    "room outlines", "floor outline", "cladding", "wing", "machine", "steelwork", "cars", "desks", "arrows",
    "misleading labels", "dock stairs", "storage layer", "sprinklers",
)  # fmt: skip
"""What real plans have, and an import may take for something else."""
_NEED_WALLS = ("room outlines", "floor outline", "cladding", "wing", "machine", "cars", "desks", "dock stairs")


@dataclass(frozen=True)
class Habits:
    version: str = "R2010"
    file: str = "text"
    unit: str = "mm"
    header: str | None = "mm"
    language: str = "en"
    naming: str = "named"
    walls: str = "single"
    door_gaps: bool = False
    racks: str = "blocks"
    details: tuple[str, ...] = ()
    columns: str = "squares"
    depot: str = "point"
    facts: str | None = None
    """Where the levels and the names of bays are given."""
    clutter: tuple[str, ...] = ()
    troubles: tuple[str, ...] = ()
    turn: float = 0.0
    origin: tuple[float, float] = (0.0, 0.0)
    buildings: int = 1

    @property
    def code_page(self):
        return _CODE_PAGES.get(self.language, "cp1252")

    def word(self, thing):
        return dict(zip(_THINGS.split(), _WORDS[self.language].split("|"), strict=True))[thing]

    def name(self, thing):
        """The name of the layer or block for a thing."""
        if self.naming in ("meaningless", "layer 0"):
            return f"A$C{7919 * (_THINGS.split().index(thing) + 3):X}"
        return self.word(thing).replace(" ", "_") if self.version == "R12" else self.word(thing)

    def layer(self, thing):
        if thing == "rack" and self.naming == "named" and "storage layer" in self.troubles:
            return "Storage"
        return "0" if self.naming in ("layer 0", "named blocks") else self.name(thing)


def troubled(habits, rng):
    """The same habits, with up to three troubles."""
    possible = [one for one in TROUBLES if habits.walls != "none" or one not in _NEED_WALLS]
    return replace(habits, troubles=tuple(rng.sample(possible, rng.choice((0, 1, 1, 2, 3)))))


def random_habits(rng, racked):
    """Any mix that a CAD program can save."""
    version = rng.choice(("R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"))
    modern = version != "R12"
    file = rng.choice(("text",) * 5 + ("binary", "binary", "damaged") + ("no subclasses",) * modern)
    unit = rng.choice(("mm", "mm", "m", "m", "cm", "in", "in", "ft"))
    header = rng.choice((unit, unit, None, rng.choice(("mm", "m", "in")))) if modern else None
    if not racked and (unit, header) in (("ft", "m"), ("cm", "in")):
        header = None  # an empty hall three times the size is as likely as the true one
    racks = rng.choice(
        (*_BLOCK_RACKS, "minsert", "outlines", "lines", "ladders", "rows", "solids", "faces", "polyfaces")
        + ("hatches", "meshes", "bodies") * modern
    )
    detailed = racks in (*_BLOCK_RACKS, "minsert", "outlines", "lines", "ladders")
    naming = rng.choice(("named",) * 4 + ("meaningless", "layer 0", "layer 0", "named blocks", "layer a bay"))
    walls = rng.choice(
        ("single", "loose", "parallel", "polygons", "wide") + ("hatches", "mline") * modern + ("none",) * racked
    )
    return Habits(
        version=version,
        file=file,
        unit=unit,
        header=header,
        language=rng.choice(list(_WORDS)),
        naming=naming,
        walls=walls,
        door_gaps=rng.random() < 0.5,
        racks=racks,
        details=tuple(one for one in ("beams", "pallets", "uprights", "cross") if detailed and rng.random() < 0.25),
        columns=rng.choice(("squares", "on walls", "profiles", "circles", "blocks")),
        depot=rng.choice(("point", "label") + ("block", "docks") * (naming not in ("meaningless", "layer 0"))),
        facts=rng.choice((None, "text") + ("attributes",) * 2 * (racks in _BLOCK_RACKS and racks != "nested")),
        clutter=tuple(one for one in _CLUTTER if rng.random() < 0.25),
        turn=rng.choice((0.0, 0.0, 90.0, 180.0, round(rng.uniform(0, 360), 1))),
        origin=rng.choice(((0.0, 0.0), (-70.0, 35.0), (512_345.0, 5_412_345.0))),
        buildings=rng.choice((1,) * 9 + (2,) * (walls != "none")),
    )

"""What the names in drawings mean, in the languages and standards that drafters use."""

import re
import unicodedata
from functools import cache

ROLES = (
    "wall",
    "floor",
    "column",
    "obstacle",
    "keep-clear",
    "door",
    "window",
    "rack",
    "depot",
    "dock",
    "exit",
    "one-way",
    "storage",
    "ignore",
)
"""The roles that a user can give to a layer."""

OWN_LAYERS = {
    "floor": "AW-FLOOR",
    "column": "AW-COLUMNS",
    "wall": "AW-WALLS",
    "room": "AW-ROOMS",
    "keep-clear": "AW-KEEP-CLEAR",
    "depot": "AW-DEPOTS",
    "storage": "AW-STORAGE",
    "region": "AW-REGIONS",
    "rack": "AW-RACKS",
    "pick": "AW-AISLES-PICK",
    "cross": "AW-AISLES-CROSS",
    "perimeter": "AW-AISLES-PERIMETER",
    "link": "AW-AISLES-LINK",
    "one-way": "AW-ONE-WAY",
    "label": "AW-LABELS",
    "dimension": "AW-DIMENSIONS",
    "old": "AW-OLD-RACKS",
}
"""The layers of a design that Aislewright wrote, by what they hold."""
BAY_BLOCK = "AW-BAY"

# A word matches a whole word of a name. A star before it stands for the first part of a compound, and one after it
# for any ending. The first role that matches wins, except that a place yields to a thing: dock stairs are stairs.
_PLACES, _THINGS = ("depot", "dock"), ("rack", "column", "wall", "obstacle")
_FURNITURE = "furn* mobel moebel einrichtung* mobilier mobiliario arredi meubilair mobilya 家具"
_DISPATCH = """
    depot* pd io pickup dropoff packing packstation dispatch despatch shipping ubergabe* uebergabe* packplatz versand
    warenausgang expedition* expedicion* spedizion* expedicao expeditie sevkiyat 起点 出入库 打包 发货
"""
_DOCKS = (
    "dock* loadingbay* verlade* rampe* quai quais muelle* baia baie doca docas laaddo* laadperron* rampa* 月台 装卸"
)
_EXITS = "exit exits ausgang notausg* fluchttur* fluchttuer* salidaemergencia nooduitgang* 安全出口"
_ARROWS = """
    arrow arrows oneway einbahn* *pfeil *pfeile fahrtrichtung* fleche* flecha* freccia frecce seta setas pijl* 箭头 单行
"""
_WORDS = {
    "ignore": """
        anno* dim dims dimension* text txt texte* texto* testi testo tekst* yazi* note notes iden label labels title*
        ttlb border sheet legend* logo defpoints viewport* vport* nplt grid* axis axes achse* raster stramien* eje ejes
        eixo* assi aks aksi akslar* *bemassung* masse beschriftung* plankopf schriftfeld cartouche cotation* cote cotes
        cota cotas cajetin cartiglio quote carimbo legenda maatvoering kader antet olcu* old alt demo demolish*
        demolition abbruch ancien* antiguo* vecchi* antigo* oud eski sanr sanit* plumb* lite light lights lighting
        beleuchtung elec* elektr* hvac duct* sprink* sprn roof* dach toit* ceil* clng topo site parking road* tree*
        fndn foundation* footing* fundament* marking* hral 标注 文字 图框 轴线 轴网 尺寸 旧
    """,
    "keep-clear": "keepclear keepout nogo clearance staging egress sperrflache* freihalte* bereitstell* 禁放",
    "exit": _EXITS,
    "depot": _DISPATCH + " deposito start basis depart",
    "dock": _DOCKS + " sectional overhead rollup shutter* *rolltor* sektional*",
    "door": """
        door* gate gates tur ture turen tuer tueren tor tore porte portes puerta* porta portas portone deur* kapi* 门
    """,
    "window": "glaz* window* mullion* fenster fenetre* ventana* finestr* janela* raam ramen pencere* 窗",
    "rack": """
        *rack *racks *racking* shelf shelves shelving *regal* rayonnage* palettier* etagere* estanter* estante*
        scaffal* portapal* prateleira* *stelling *stellingen raf raflar* 货架
    """,
    "column": """
        col cols colu* pillar* *stutze* *stuetze* saule* pfeiler poteau* pilier* colonn* pilar* pilastr* kolom* kolon*
        sutun* 柱
    """,
    "wall": """
        *wall *walls partition* *wand *wande *waende *wanden mauer* mur murs cloison* muro muros pared* tabique* muri
        paret* muur muren gevel* duvar* 墙
    """,
    "obstacle": """
        obstacle* obstruction* room rooms office* stair* strs conveyor* machine* buro* buero* treppe* hindernis*
        *forder* bureau* escalier* convoyeur* oficina* escalera* obstaculo* uffici* ostacol* escritorio* escada* kantoor
        obstakel* ofis* engel* merdiven* 办公 楼梯 障碍
    """,
    "one-way": _ARROWS,
    "storage": "storagearea storagezone lagerflache* lagerbereich* zonedestockage 存储区",
    "floor": """
        floor flor slab* building* bldg outline footprint shell hall halle gebaude* batiment* edificio* gebouw* bina
    """,
}
_ALONE = {"rack": "bay bays", "ignore": _FURNITURE + " frame rahmen cadre north prop"}
"""Words that give way to any other: the frame of a rack is no title frame, and a dock bay is no rack."""
_LABELS = {
    "depot": _DISPATCH,
    "dock": _DOCKS,
    "exit": _EXITS,
    "arrow": _ARROWS,
    "marking": "marking* markierung* bodenmarkierung* marquage* floor flor",
    "north": "north nord* norte noord*",
    "plan": "plan grundriss* layout planta pianta plattegrond* 平面",
    "side view": """
        elevation* section sections facade* *ansicht schnitt fassade* coupe alzado* seccion fachada* corte prospetto
        sezione doorsnede *aanzicht gorunus* kesit* 立面 剖面
    """,
    "tunnel": "tunnel* tunel* underpass* bridge durchfahrt* durchgang* uberbau* ueberbau* onderdoorgang*",
    "double-sided": "doublesided twosided doppelseitig* beidseitig* doubleface bifacciale dubbelzijdig* 双面",
    "shelving": "shelf shelves shelving fachboden* etagere* scaffalatur* legbord*",
    "furnishing": _FURNITURE + " storage lager stockage",
    "room": """
        office* wc toilet* restroom* washroom* men women locker* canteen buro buero bureau* oficina* ufficio uffici
        escritorio kantoor ofis 办公
    """,
    "levels": "level* lvl* tier* ebene* niveau* nivel* niveis livell* kat katlar seviye* 层",
    "name": """
        name id loc locati* bay bin tag label code address adres* *platz nom emplacement nombre ubica* nome endereco
        naam ad 货位 库位 名称
    """,
}
_PHRASES = re.compile(
    r"\b(p) (?:and )?(d)\b|\b(i) (o)\b|\b(keep) (clear|out)\b|\b(no) (go)\b|\b(storage) (area|zone)\b|\b(roll) (up)\b"
    r"|\b(pack) (station)\b|\b(zone) (de) (stockage)\b|\b(loading) (bays?)\b|\b(porta) (pal[a-z]*)"
    r"|\b(double|two) (sided|face)\b|\b(salida) (?:de )?(emergencia)\b|\b(one) (way)\b"
)


def _words(name: str) -> str:
    """Return a name as lower-case words without accents, with known phrases such as `keep clear` as one word."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name).casefold().replace("ı", "i")
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return _PHRASES.sub(lambda match: "".join(filter(None, match.groups())), " ".join(re.findall(r"[^\W\d_]+", plain)))


@cache
def _pattern(words: str) -> re.Pattern[str]:
    """Return a regular expression that finds any of these words, spelled with stars as in `_WORDS`."""
    stems = (re.sub(r"^\*", "(?:[a-z]{3,})?", word).replace("*", "[a-z]*") for word in words.split())
    spelled = (rf"\b{stem}\b" if stem.isascii() else stem for stem in stems)
    return re.compile("|".join(spelled), re.ASCII)


@cache
def role_of(name: str) -> str | None:
    """Return the role that the name of a layer or block suggests, or None."""
    words = _words(name.rsplit("|", 1)[-1].rsplit("$0$", 1)[-1])  # without the prefix of an external reference
    if words in ("storage", "lager", "stockage"):
        return "storage"
    said = [role for role, known in _WORDS.items() if _pattern(known).search(words)]
    if said and said[0] in _PLACES:
        said = [role for role in said if role in _THINGS] or said
    return next(iter(said or [role for role, known in _ALONE.items() if _pattern(known).search(words)]), None)


def says(text: str, meaning: str) -> bool:
    """Return whether a text has a word for `meaning`, such as depot, room, tunnel or levels."""
    return bool(_pattern(_LABELS[meaning]).search(_words(text)))

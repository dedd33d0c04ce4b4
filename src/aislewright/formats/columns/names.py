"""What people and warehouse systems call the columns of order files, stock lists and bin lists."""

import re
import unicodedata
from functools import lru_cache

import pandas as pd

_NUMBER = (
    "(?:id|no|nr|n|num|nbr|nro|number|nummer|numero|numarasi|code|cod|codigo|codice|kod|kodu|key|ref|reference"
    "|号|號|编号|編號|编码|編碼|代码|号码|番号)"
)
_UNIT = "(?:(?:in)?(?:mm|cm|dm|m|ft|in|inch|inches|feet|met(?:re|er)s))?"
_OF = "(?:de|du|del|dela|di|do|da|d|dell)?"
_PICK_LIST = "picklist|pickinglist|pickorder|pickticket|picktour|kommissionierauftrags?|pickliste|picklijst|拣货单"
_ORDER = (
    f"order|ord|salesorder|customerorder|outboundorder|so|{_PICK_LIST}"
    "|auftrags?|kundenauftrags?|bestell|bestellung|commande|cde|pedido|orden"
    "|encomenda|ordem|ordine|bestelling|siparis|订单|訂單|销售订单|注文|vbeln|aufnr"
    "|salesdocument|salesdoc|verkaufsbeleg"
)
_SHIPMENT = (
    "delivery|outbounddelivery|shipment|invoice|transaction|basket|receipt|transferorder|warehouseorder|tanum"
    "|lieferung|lieferschein|rechnungs?|transportauftrags?|livraison|bondelivraison|facture|albaran|factura"
    "|fattura|spedizione|fatura|notafiscal|factuur|pakbon|levering|irsaliye|出库单|发货单|发票"
)
_PRODUCT = (
    "item|product|prod|article|art|material|part|artikel|produkt|teile?|produit|articulo|producto|articolo"
    "|prodotto|produto|artigo|materiaal|materiale|urun|malzeme|商品|产品|產品|物料|货品"
)
_AMOUNT = (
    "(?:quantity|qty|qnty|menge|anzahl|quantite|qte|cantidad|cant|quantita|qta|quantidade|qtde?|aantal|hoeveelheid"
    "|miktari?|adet|adedi|数量|數量)"
)
_BIN = "(?:storage|pick|picking|source|from)?(?:bin|slot)(?:location)?|picklocation|pickinglocation|pickface"
_PLACE = (
    "location|loc|fromlocation|sourcelocation|lagerplatz|stellplatz|platz|lagerfach|fach|emplacement|ubicacion"
    "|ubicazione|locazione|localizacao|locatie|picklocatie|lokasyon|konum|raf|库位|庫位|货位|储位|儲位|仓位"
)
_ANY_BIN = f"(?:{_BIN}|{_PLACE}){_NUMBER}?"


def _numbered(stems: str) -> str:
    """Return a pattern for a stem with a word for "number" before or after it, as in `orderno` or `ndecommande`."""
    return f"(?:{stems}){_NUMBER}|{_NUMBER}{_OF}(?:{stems})"


def _either(stems: str) -> str:
    """Return a pattern for a stem, with or without a word for "number"."""
    return f"{stems}|{_numbered(stems)}"


def _axis(letter: str) -> str:
    """Return a pattern for the column of a coordinate, as in `x`, `posx` or `xcoordmm`."""
    words = "(?:pos|position|coord|coordinate|koord|koordinate|coordenada|centre|center|loc|location|bin|axis)?"
    return f"{words}{letter}{words}{_UNIT}"


def _size(words: str) -> str:
    """Return a pattern for the column of a bin's size, as in `width` or `bindepthmm`."""
    return f"(?:bin|location|loc|slot|fach|platz)?(?:{words}){_UNIT}"


# For each role, patterns from the surest name to the least sure.
_NAMES = {
    "order": [_either(_ORDER), _either(_SHIPMENT), _either("document|doc|beleg|documento|belge|单据") + "|单号"],
    "sku": [
        _either("skus?|(?:item|product|lineitem|variant|seller|商品)sku") + "|matnr",
        _numbered(_PRODUCT + "|stock|stok") + "|sachnummer|货号|貨號|料号|料號|品号|品番",
        _PRODUCT + "|items|products|articles",
        _either("ean|ean13|upc|gtin|barcode|barkod") + "|reference|referencia|条码|商品条码",
    ],
    "quantity": [
        f"(?:picked|pick|拣货){_AMOUNT}|{_AMOUNT}picked",
        f"{_AMOUNT}|pcs|pieces|stuck|stuckzahl|stk|件数|kwmeng|lfimg",
        f"(?:order|ordered|ship|shipped|delivery|delivered|line|item|lineitem|sales|bestell|auftrags|liefer|siparis"
        f"|商品|订单|订购|出库|发货){_AMOUNT}|{_AMOUNT}(?:ordered|shipped|delivered|sold|commandee|livree|pedida"
        "|ordinata|besteld|pcs|ea|units|stk)|units|unidades",
    ],
    "location": [
        _either(_BIN) + "|lgpla|vlpla",
        _either(_PLACE),
        f"(?:original|current|stock|home|full|complete)?(?:{_BIN}|{_PLACE})(?:name|label|address)?",
        "storagelocation|lagerort|endereco",
    ],
}
_DAY = "(?:date|datetime|day|datum|fecha|data|tarihi?|日期|timestamp|time|时间)"
_LEVEL = "level|lvl|tier|shelf|ebene|niveau|nivel|livello|kat|层"
_OTHER_NAMES = {
    "date": [
        f"(?:pick|picking|picked|release|released|kommissionier|拣货){_DAY}|{_DAY}(?:picked|released)"
        "|(?:picked|released)(?:at|on)",
        "date|datetime|datum|fecha|tarih|日期|timestamp",
        f"(?:{_ORDER}|{_SHIPMENT}|ship|shipping|liefer|created|creation|posting|document|beleg){_DAY}"
        f"|{_DAY}{_OF}(?:{_ORDER}|{_SHIPMENT})|created(?:at|on)|erdat",
        "data|day|time",
    ],
    "site": [_either("site|warehouse|whse?|wh|plant|facility|dc|werks?|lager|standort|entrepot|almacen|magazzino|仓库")
             + "|lgnum|(?:site|warehouse)name"],
    "movement": [
        "(?:movement|move|mvt|transaction|trans|txn|task|activity|operation)(?:type|code)|movement|direction|activity"
        "|bewegung(?:sart)?|bwart|bwlvs|(?:typede)?mouvement|(?:tipode)?movimiento"
    ],
    "on hand": [
        f"(?:{_AMOUNT}|stock|units)?onhand{_AMOUNT}?|(?:stock|available|inventory){_AMOUNT}?|soh|qoh|bestand|verme|库存",
        _NAMES["quantity"][1],
    ],
    "pinned": ["(?:is)?(?:pin|pinned|fixed|locked)(?:bin|slot|location)?|donotmove|fix|fest|festplatz|fixe|fijo"],
    "rack type": ["(?:required|needs|needed)?(?:racktype|regaltyp)(?:required|needed)?"],
    "x": [_axis("x") + "|easting|rechtswert"],
    "y": [_axis("y") + "|northing|hochwert"],
    "z": [_axis("z"), f"(?:elevation|levelheight|beamheight){_UNIT}"],
    "point": [
        "(?:bin|location)?(?:coords?|coordinates?|koordinaten?|coordonnees|coordenadas)|xyz?",
        "position|pos|point|geom|geometry|wkt",
    ],
    "level": [_either(_LEVEL)],
    "zone": [_either("zone|area|storagearea|storagezone|bereich|lagerbereich|lagerzone|zona|bolge|库区|区域")],
    "aisle": [
        _either("aisle|alley|gang|gasse|allee|pasillo|corsia|corredor|rua|koridor|巷道"),
        _either("row|rack|rackrow|reihe|zeile|regal|regalreihe|regalzeile|rangee|fila|rij|排"),
    ],
    "side": ["(?:aisle|rack)?side|seite|cote|lado|lato|zijde"],
    "position": [_either("position|pos|place|subposition|subslot|spot|posicion|posizione|posicao|plaats|位")],
    "usage": [
        "(?:bin|location|loc|slot)?(?:usage|use|role|function|purpose)|verwendung|nutzung|uso|utilisation",
        "(?:is)?(?:pickable|pickface|pickflag|picklocation|pickbin|picking|pick)",
        "(?:is)?(?:reserve|bulk)(?:bin|location|flag)?",
    ],
    "status": ["(?:bin|location)?(?:status|statut|estado)|(?:is)?(?:active|aktiv|enabled|blocked|deleted|gesperrt)"],
    "supplier": [_either("supplier|vendor|lieferant|fournisseur|proveedor|po|purchaseorder|asn") + "|suppliername"],
    "sequence": ["(?:pick|picking|walk|travel|route)?(?:sequence|seq)(?:no|nr|number)?|laufweg|(?:lauf)?reihenfolge"],
    "width": [_size("width|breite|largeur|ancho|anchura|larghezza|largura|breedte|宽")],
    "depth": [_size("depth|tiefe|profondeur|profundidade?|fondo|profondita|diepte|深"), _size("length|lange")],
    "height": [_size("(?:clear|max)?height|hohe|hoehe|hauteur|alto|altura|altezza|hoogte|高")],
    "tour": [_either(_PICK_LIST)],
    "from": [f"(?:from|source|src|origin|von|quell)(?:{_ANY_BIN})?|{_ANY_BIN}(?:from|source|origin|von)|vlpla"],
    "to": [f"(?:to|dest(?:ination)?|target|nach|ziel)(?:{_ANY_BIN})?|{_ANY_BIN}(?:to|dest(?:ination)?|nach)|nlpla"],
    "item fact": [
        f"(?:{_PRODUCT}|case|unit|each|pallet|gross|net)?(?:description|desc|name|group|category|family|pack|weight|kg"
        f"|volume|cube|length|width|height)(?:kg|g|lbs?)?{_UNIT}|ti|hi|hazard|uom|bezeichnung|gewicht|designation"
    ],
    "bay": [_either("bay|section|column|feld|saule|travee|columna|modulo|campata|列")],
    "bin type": ["(?:bin|location|loc|rack|storage|slot)type|(?:lager)?platztyp|regaltyp|lagertyp|lptyp", "type"],
    "bin name": ["name|id|code|label|address|adresse"],
    "highest": [f"(?:highest|max|maximum|top|hochste)(?:{_LEVEL})|(?:{_LEVEL})max"],
}  # fmt: skip
_PATTERNS = {role: [re.compile(one) for one in patterns] for role, patterns in (_NAMES | _OTHER_NAMES).items()}
_NTH_SKU = re.compile(f"(?:sku|pick|{_PRODUCT})[0-9]+")
ROLES = tuple(_NAMES)

TOTAL = (
    "(?:grand |sub|sub-|sous-)?total[es]?|total g[ée]n[ée]ral|sum|(?:gesamt|zwischen)?summe|(?:gesamt)?ergebnis|gesamt"
    "|totaal|(?:genel |ara )?toplam|合计|总计|小计|合計|總計"
)
"""A pattern for the label of a row that adds up others."""
_REMARK = (
    r".*:|(?:page|seite|printed|generated|exported|created|end of|report|source|rows|records|count)(?:[ :].*)?"
    rf"|(?:{TOTAL})(?:[ :].*)?|.* (?:{TOTAL})|\(?\d+ (?:rows?|records?|lines)\b.*|[-=_*`]{{2,}}|\(\D*\)"
)
"""A pattern for the first cell of a footer, a rule or a row of units."""


def plain(name: str) -> str:
    """Return a name without case, accents, spaces or punctuation.

    >>> plain("N° de Commande"), plain("SİPARİŞ_NO")
    ('ndecommande', 'siparisno')
    """
    letters = unicodedata.normalize("NFKD", name.replace("º", "").replace("ı", "i")).casefold()
    return re.sub(r"[\u0300-\u036f\s!-/:-@\[-`{-~°’]", "", letters)


@lru_cache(maxsize=4096)
def rank(name: str, role: str) -> int | None:
    """Return how surely a column of this name has this role: 0 is surest, higher is less sure, None is not at all."""
    word = plain(re.sub(r"(?<=.)[(\[（].*", "", name))
    return next((place for place, pattern in enumerate(_PATTERNS[role]) if pattern.fullmatch(word)), None)


def is_known(name: str) -> bool:
    """Return whether this is a usual name for an order, SKU, quantity or location column."""
    return any(rank(name, role) is not None for role in ROLES)


def is_nth_sku(name: str) -> bool:
    """Return whether this is a name such as `Item 2`."""
    return bool(_NTH_SKU.fullmatch(plain(name)))


def are_remarks(cells: pd.Series) -> pd.Series:
    """Return a mask of the cells that begin a footer, a rule or a row of units."""
    return cells.str.fullmatch(f"(?i:{_REMARK})")

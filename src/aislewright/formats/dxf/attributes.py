"""The values of block attributes, of one line or of several."""

import re
from typing import Any

from ezdxf.tools.text import fast_plain_mtext

from aislewright.formats.dxf.encoding import decoded

_MULTI_LINE = "ACAD_MLATT"
_LINE_NUMBER = re.compile(r"_\d{3}$")


def add_attribute(values: dict[str, str], attribute: Any) -> None:
    """Add what an attribute or its definition says to `values`, in one line and under its tag in lower case.

    Since R2018 a multi-line attribute has an embedded text. Before, each line is one: `NAME_001`, `NAME_002`.
    """
    tag, text = decoded(attribute.dxf.tag).strip().lower(), decoded(attribute.dxf.text).strip()
    if attribute.has_embedded_mtext_entity:
        formatted = decoded(attribute.virtual_mtext_entity().text) or text
        text = " ".join(str(fast_plain_mtext(formatted)).split())
    elif attribute.has_extension_dict and _MULTI_LINE in attribute.get_extension_dict():
        tag = _LINE_NUMBER.sub("", tag)
        text = f"{values.get(tag, '')} {text}".strip()
    values[tag] = text

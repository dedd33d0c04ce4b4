"""The code pages and escapes in which a DXF file spells its names and texts."""

import codecs
import re

from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.tools.codepage import toencoding

_PAGE = re.compile(rb"(?<=\$DWGCODEPAGE)(\r?\n *3\r?\n|\x00\x03\x00?)([\w-]+)")
_WINDOWS_PAGES = {"gb2312": 936, "gbk": 936, "gb18030": 936, "big5": 950, "euc_kr": 949, "shift_jis": 932, "cp932": 932}
"""For each East Asian encoding, the code page of Windows that holds it."""
_ESCAPE = re.compile(r"\\U\+[0-9A-Fa-f]{4}|\\M\+[1-5][0-9A-Fa-f]{4}")
_MARKUP = re.compile(r"\\(?=[UM]\+)|%(?=[%<])|\^")


def decoded(text: str) -> str:
    r"""Return a name or a text with its `\U+` and `\M+` escapes as letters."""
    if "\\" not in text:
        return text
    return _ESCAPE.sub(lambda escape: decode_mif_to_unicode(decode_dxf_unicode(escape[0])), text)


def literal(value: object) -> str:
    """Return a value as one line of at most 255 letters, in which CAD finds no control code, escape or field."""
    line = re.sub(r"[\x00-\x1f\x7f]", " ", str(value))[:255]
    return _MARKUP.sub(lambda sign: f"\\U+{ord(sign[0]):04X}", line)


def with_windows_page(data: bytes) -> bytes:
    """Return the file with an East Asian code page, such as gb2312, under the name by which ezdxf knows it."""
    page = _PAGE.search(data, 0, 65536)
    number = _WINDOWS_PAGES.get(_declared(data))
    return data[: page.start(2)] + b"ANSI_%d" % number + data[page.end(2) :] if page and number else data


def in_encoding(data: bytes, expected: str) -> bytes:
    """Return a text file in the `expected` encoding. Its page may be that of DOS, or not what its version calls for."""
    if data.isascii():
        return data
    text = data.decode("utf-8", "ignore")
    strays = len(data) - len(text.encode())
    if expected == "utf-8" and strays <= len(text) - len(text.encode("ascii", "ignore")):
        return data
    if strays and _declared(data) == expected:
        return data
    return (data.decode(_declared(data), "replace") if strays else text).encode(expected, "dxfreplace")


def _declared(data: bytes) -> str:
    """Return Python's name for the code page in a file's header."""
    page = _PAGE.search(data, 0, 65536)
    name = page[2].decode().lower() if page else ""
    if re.fullmatch(r"dos\d+|iso[-_]?8859.\d+|mac.?roman|gb\w+|big5|ksc5601|johab|shift.jis", name):
        try:
            return codecs.lookup(name.replace("dos", "cp")).name
        except LookupError:
            pass
    return toencoding(name)

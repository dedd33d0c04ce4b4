"""The cells of .xlsx, .xls, .xlsb and .ods workbooks, as a spreadsheet shows them."""

import io
import zipfile

from aislewright.formats.workbooks.grid import Tab
from aislewright.formats.workbooks.ods import ods_tabs
from aislewright.formats.workbooks.xls import xls_tabs
from aislewright.formats.workbooks.xlsx import xlsx_tabs

SIGNATURES = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
"""How the file of a workbook begins."""


def workbook_tabs(content: bytes) -> list[Tab]:
    """Return the sheets of a workbook, whose content decides its format."""
    if not content.startswith(b"PK"):
        return xls_tabs(content)
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if "content.xml" in package.namelist():
            return ods_tabs(package)
    return xlsx_tabs(content)

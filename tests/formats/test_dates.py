import pandas as pd
import pytest

from aislewright.formats.orders.dates import read_dates
from aislewright.model.errors import InputError


@pytest.mark.parametrize(
    ("cells", "first", "said"),
    [
        ("26/03/02 26/03/03 26/03/17", "2026-03-02", "year first, which is a guess"),
        ("26.03.02 26.03.03", "2026-03-02", "year first, which is a guess"),
        ("25-12-30 26-01-02", "2025-12-30", "year first, which is a guess"),
        ("26/03/02 2026-03-04", "2026-03-02", "year first, which is a guess"),
        ("26/03/02 27/03/02", "2002-03-26", "day before the month, and the year last, which is a guess"),
        ("26/03/25 27/03/25 28/03/25 31/02/25", "2025-03-26", "year last"),
        ("03/26/02 03/27/02", "2002-03-26", "day after the month"),
        ("03/10/25 03/11/25 03/12/25", "2025-03-10", "day after the month, which is a guess"),
        ("31/12/99 02/01/00", "1999-12-31", "day before the month"),
        ("26.03.02", "2002-03-26", "as is usual with dots"),
        ("26年3月2日", "2026-03-02", "year first"),
        ("26/03/2002", "2002-03-26", "day before the month"),
    ],
)
def test_the_whole_column_tells_where_the_year_is(cells, first, said):
    dates, how = read_dates(pd.Series(cells.split()), "Date")
    assert str(dates[0])[:10] == first
    assert said in how


@pytest.mark.parametrize("cells", ["26/03/02", "26/01/15 26/02/15", "24/03/25 25/03/26"])
def test_dates_that_may_begin_or_end_with_the_year_are_refused(cells):
    with pytest.raises(InputError, match="whether the year comes first or last; write the dates as"):
        read_dates(pd.Series(cells.split()), "Date")

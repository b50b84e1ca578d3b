"""Rain gauges of Brazil's networks: CEMADEN and FUNCEME."""

from evapolab.inputs.layouts.layout import Layout

CEMADEN = Layout(
    "CEMADEN",
    marks=("cod_?estacao", "(valor_?)?medida"),
    columns={"rain": "(valor_?)?medida", "code": "cod_?estacao", "name": "nome_?estacao"},
    clock="UTC",
    day_first=True,
)
# One row a month and one column a day.
DAY_COLUMN = r"(?:dia|day|d)_?(\d\d?)"
FUNCEME = Layout(
    "FUNCEME",
    marks=("anos?|year", "mes(es)?|month", "(dia|day|d)_?0?1", "(dia|day|d)_?31"),
    columns={"year": "anos?|year", "month": "mes(es)?|month", "name": "postos?|estacao|station"},
)

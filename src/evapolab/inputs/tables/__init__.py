"""One reader for every table that people bring: stations, towers and rain gauges.

`cells` decodes a file, `table` finds its header, and `body` reads what is under it. `columns` and `units` find a
`Variable`, `numbers`, `stamps` and `spellings` read the text of cells, and `clocks` puts the rows on a
regular grid in UTC.
"""

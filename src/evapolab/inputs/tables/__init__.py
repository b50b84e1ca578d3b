"""One reader for every table that people bring: stations, towers and rain gauges.

`cells` decodes a file, `table` finds its header, `columns` and `units` find a `Variable` in it,
`numbers` and `stamps` read the text of cells, and `clocks` puts the rows on a regular grid in UTC.
"""

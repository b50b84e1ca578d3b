"""A seeded simulator of farmland with known evapotranspiration. It shares no code with evapolab.

`landscape` draws a `plan` on an `area`; `weather` makes a season; `soil_water` carries the `covers` through
it; `energy` solves for surface temperature; `optics` and `clouds` give what a satellite sees.
`landsat`, `modis`, `grids`, `towers` and `files` write it down.
"""

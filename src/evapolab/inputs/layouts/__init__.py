"""The layouts in which services and loggers write their tables.

`layout` says what a declaration holds. `services`, `stations`, `era5`, `gauges` and `fluxes` declare the layouts,
`recognition` tells which one a table has, and `settling` weighs what it states against the user's arguments.
`scales` tells units that a table leaves unstated.
"""

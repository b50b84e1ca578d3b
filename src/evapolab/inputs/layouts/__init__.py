"""The layouts in which services and loggers write their tables.

`layout` says what a declaration holds. `services`, `stations`, `era5` and `fluxes` declare the layouts,
`recognition` opens a table and tells which it has, and `settling` weighs what it states against the user's arguments.
`scales` tells units that a table leaves unstated.
"""

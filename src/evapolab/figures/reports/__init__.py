"""A season as one folder to hand in: a workbook, a GeoPackage, figures and a page."""

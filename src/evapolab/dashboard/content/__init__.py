"""From a view to what a page or a file holds: tables, figures and their looks."""

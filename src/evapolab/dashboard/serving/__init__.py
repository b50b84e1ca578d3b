"""Between a page and the server: threads, changes and files."""

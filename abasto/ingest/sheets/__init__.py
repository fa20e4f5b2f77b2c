"""Finding a table in a sheet: its header, its rows and its layout."""

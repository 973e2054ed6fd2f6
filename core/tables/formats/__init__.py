"""The bytes of text files and workbooks, to grids of cells."""

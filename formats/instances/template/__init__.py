"""A small network to overwrite, as a workbook or a folder that explains its columns."""

"""An instance as one CSV file, a folder of them, or a workbook."""

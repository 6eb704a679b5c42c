"""The sheets of each kind of workbook, as rows of values."""

"""A result as tables for programs: records, a CSV file and a workbook."""

"""Tables: CSV files, folders of them, and workbooks."""

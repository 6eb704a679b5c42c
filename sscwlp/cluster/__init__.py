"""Work on several machines, through Dask."""

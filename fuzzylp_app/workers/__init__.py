"""Other processes to work in: on this machine, or on a Dask cluster."""

"""Safe reading and writing of HDF5, which archives and results share."""

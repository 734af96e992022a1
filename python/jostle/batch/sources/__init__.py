"""Every batch starts here: `inputs.py` lists the sources, and `source.py` opens each one."""

"""Every batch starts here: `inputs.py` lists the sources, and `source.py` loads each one."""

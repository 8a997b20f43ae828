"""One module for each command, in a folder named after its heading in ``--help``."""

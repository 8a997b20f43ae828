"""The compiled recurrences. Other kernels cimport what `edits.pxd` declares."""

"""The modules of `pynini.export`."""

"""The modules of `pynini.lib`."""

"""Of `pynini.examples`, what grammars import."""

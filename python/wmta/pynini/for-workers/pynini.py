"""Found only in the children of a process that has asked for `wmta.pynini` under this name."""

import sys

import wmta.pynini

sys.modules[__name__] = wmta.pynini
wmta.pynini.install()

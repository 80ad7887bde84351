"""Grammars import this example for its priority union. Its English plurals are left out."""

from .._constructing import priority_union
from .._errors import left_out

_priority_union = priority_union
plural = left_out("examples.plurals.plural", "which is only an example")

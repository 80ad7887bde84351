"""Marking matches with tags."""

from __future__ import annotations

from .._constructing import cdrewrite
from .._fst import FstLike, all_compiled
from . import pynutil, rewrite


class Error(Exception):
    """A tag is not in the alphabet."""


class Tagger:
    """Puts `<label>` and `</label>` around each string of an acceptor."""

    def __init__(self, tag_label: str, matcher: FstLike, sigma_star: FstLike) -> None:
        left, right, match, strings = all_compiled(f"<{tag_label}>", f"</{tag_label}>", matcher, sigma_star)
        if ((left + right) @ strings).num_states() == 0:
            raise Error(f"the tags of {tag_label!r} are not in the alphabet")
        # Grammars use the rule under this name.
        self._tagger = cdrewrite(pynutil.insert(left) + match + pynutil.insert(right), "", "", strings)

    def tag(self, string: FstLike) -> str:
        """The string with its tags. It is an error if they can stand in several ways."""
        return rewrite.one_top_rewrite(string, self._tagger)

"""Pynini's names, on wmta. docs/pynini.md lists what differs.

>>> from wmta import pynini
>>> letters = pynini.union(*"abc").closure()
>>> pynini.shortestpath("baa" @ pynini.cdrewrite(pynini.cross("a", "b"), "b", "", letters)).string()
'bbb'
"""

from typing import Literal as _Literal

from .._native import VERSION as _VERSION
from ._constructing import accep as accep
from ._constructing import cdrewrite as cdrewrite
from ._constructing import concat as concat
from ._constructing import cross as cross
from ._constructing import escape as escape
from ._constructing import leniently_compose as leniently_compose
from ._constructing import replace as replace
from ._constructing import string_file as string_file
from ._constructing import string_map as string_map
from ._constructing import union as union
from ._encoding import ENCODE_FLAGS as ENCODE_FLAGS
from ._encoding import ENCODE_LABELS as ENCODE_LABELS
from ._encoding import ENCODE_WEIGHTS as ENCODE_WEIGHTS
from ._encoding import EncodeMapper as EncodeMapper
from ._errors import FstArgError as FstArgError
from ._errors import FstBadWeightError as FstBadWeightError
from ._errors import FstError as FstError
from ._errors import FstIndexError as FstIndexError
from ._errors import FstIOError as FstIOError
from ._errors import FstOpError as FstOpError
from ._errors import FstStringCompilationError as FstStringCompilationError
from ._errors import left_out as _left_out
from ._far import Far as Far
from ._fst import Fst as Fst
from ._fst import FstLike as FstLike
from ._fst import difference as difference
from ._install import install as install
from ._operations import arcmap as arcmap
from ._operations import arcsort as arcsort
from ._operations import closure as closure
from ._operations import compose as compose
from ._operations import connect as connect
from ._operations import decode as decode
from ._operations import determinize as determinize
from ._operations import disambiguate as disambiguate
from ._operations import encode as encode
from ._operations import epsnormalize as epsnormalize
from ._operations import equal as equal
from ._operations import equivalent as equivalent
from ._operations import intersect as intersect
from ._operations import invert as invert
from ._operations import isomorphic as isomorphic
from ._operations import minimize as minimize
from ._operations import optimize as optimize
from ._operations import project as project
from ._operations import prune as prune
from ._operations import push as push
from ._operations import randequivalent as randequivalent
from ._operations import randgen as randgen
from ._operations import relabel_pairs as relabel_pairs
from ._operations import relabel_tables as relabel_tables
from ._operations import reverse as reverse
from ._operations import reweight as reweight
from ._operations import rmepsilon as rmepsilon
from ._operations import shortestdistance as shortestdistance
from ._operations import shortestpath as shortestpath
from ._operations import statemap as statemap
from ._operations import synchronize as synchronize
from ._operations import topsort as topsort
from ._properties import ACCEPTOR as ACCEPTOR
from ._properties import ACCESSIBLE as ACCESSIBLE
from ._properties import ACYCLIC as ACYCLIC
from ._properties import BINARY_PROPERTIES as BINARY_PROPERTIES
from ._properties import COACCESSIBLE as COACCESSIBLE
from ._properties import CYCLIC as CYCLIC
from ._properties import EPSILONS as EPSILONS
from ._properties import ERROR as ERROR
from ._properties import EXPANDED as EXPANDED
from ._properties import FST_PROPERTIES as FST_PROPERTIES
from ._properties import I_DETERMINISTIC as I_DETERMINISTIC
from ._properties import I_EPSILONS as I_EPSILONS
from ._properties import I_LABEL_SORTED as I_LABEL_SORTED
from ._properties import INITIAL_ACYCLIC as INITIAL_ACYCLIC
from ._properties import INITIAL_CYCLIC as INITIAL_CYCLIC
from ._properties import MUTABLE as MUTABLE
from ._properties import NO_EPSILONS as NO_EPSILONS
from ._properties import NO_I_EPSILONS as NO_I_EPSILONS
from ._properties import NO_O_EPSILONS as NO_O_EPSILONS
from ._properties import NON_I_DETERMINISTIC as NON_I_DETERMINISTIC
from ._properties import NON_O_DETERMINISTIC as NON_O_DETERMINISTIC
from ._properties import NOT_ACCEPTOR as NOT_ACCEPTOR
from ._properties import NOT_ACCESSIBLE as NOT_ACCESSIBLE
from ._properties import NOT_COACCESSIBLE as NOT_COACCESSIBLE
from ._properties import NOT_I_LABEL_SORTED as NOT_I_LABEL_SORTED
from ._properties import NOT_O_LABEL_SORTED as NOT_O_LABEL_SORTED
from ._properties import NOT_STRING as NOT_STRING
from ._properties import NOT_TOP_SORTED as NOT_TOP_SORTED
from ._properties import O_DETERMINISTIC as O_DETERMINISTIC
from ._properties import O_EPSILONS as O_EPSILONS
from ._properties import O_LABEL_SORTED as O_LABEL_SORTED
from ._properties import STRING as STRING
from ._properties import TOP_SORTED as TOP_SORTED
from ._properties import TRINARY_PROPERTIES as TRINARY_PROPERTIES
from ._properties import UNWEIGHTED as UNWEIGHTED
from ._properties import UNWEIGHTED_CYCLES as UNWEIGHTED_CYCLES
from ._properties import WEIGHTED as WEIGHTED
from ._properties import WEIGHTED_CYCLES as WEIGHTED_CYCLES
from ._properties import FstProperties as FstProperties
from ._states import NO_LABEL as NO_LABEL
from ._states import NO_STATE_ID as NO_STATE_ID
from ._symbols import NO_SYMBOL as NO_SYMBOL
from ._symbols import SymbolTable as SymbolTable
from ._symbols import SymbolTableView as SymbolTableView
from ._symbols import compact_symbol_table as compact_symbol_table
from ._symbols import generated_symbols as generated_symbols
from ._symbols import merge_symbol_table as merge_symbol_table
from ._tokens import TokenType as TokenType
from ._tokens import default_token_type as default_token_type
from ._weights import Arc as Arc
from ._weights import Weight as Weight
from ._weights import WeightLike as WeightLike
from ._weights import divide as divide
from ._weights import plus as plus
from ._weights import power as power
from ._weights import times as times

# Caches of grammars are keyed by it, so it tells the two libraries apart.
__version__ = f"2.1.7+wmta.{_VERSION}"

ArcMapType = ComposeFilter = DeterminizeType = EpsNormalizeType = FarType = QueueType = str
RandArcSelection = ReplaceLabelType = StateMapType = str
CDRewriteDirection = _Literal["ltr", "rtl", "sim"]
CDRewriteMode = _Literal["obl", "opt"]
FarFileMode = _Literal["r", "w"]
ProjectType = _Literal["input", "output"]
ReweightType = _Literal["to_initial", "to_final"]
SortType = _Literal["ilabel", "olabel"]

PdtParentheses = _left_out("PdtParentheses", "as it does all pushdown machines")
pdt_compose = _left_out("pdt_compose", "as it does all pushdown machines")
pdt_expand = _left_out("pdt_expand", "as it does all pushdown machines")
pdt_replace = _left_out("pdt_replace", "as it does all pushdown machines")
pdt_reverse = _left_out("pdt_reverse", "as it does all pushdown machines")
pdt_shortestpath = _left_out("pdt_shortestpath", "as it does all pushdown machines")
MPdtParentheses = _left_out("MPdtParentheses", "as it does all pushdown machines")
mpdt_compose = _left_out("mpdt_compose", "as it does all pushdown machines")
mpdt_expand = _left_out("mpdt_expand", "as it does all pushdown machines")
mpdt_reverse = _left_out("mpdt_reverse", "as it does all pushdown machines")

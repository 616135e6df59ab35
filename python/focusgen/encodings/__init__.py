"""FOCUS as clauses and as rows: plain data, for any SAT or MIP solver."""

from focusgen._support.exports import publish as _publish
from focusgen.encodings._choice import ENCODINGS
from focusgen.encodings._cnf import CNF, cnf
from focusgen.encodings._linear import linear
from focusgen.encodings._matrix import Linear

__all__ = ["CNF", "ENCODINGS", "Linear", "cnf", "linear"]
_publish(__name__)

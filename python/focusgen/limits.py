"""The sizes past which focusgen refuses at once."""

from focus_core.costs.rows import MAX_TABLE_STEPS
from focus_core.engines.table.engine import MAX_TABLE_BYTES
from focus_core.propagator import MAX_VARIABLES

__all__ = [
    "MAX_BLOCK",
    "MAX_COST",
    "MAX_DAYS",
    "MAX_ENCODING_SIZE",
    "MAX_FILE_BYTES",
    "MAX_MIP_RANGE",
    "MAX_ROW_SPAN",
    "MAX_SHIFTS",
    "MAX_STAFF",
    "MAX_STATES",
    "MAX_TABLE_BYTES",
    "MAX_TABLE_STEPS",
    "MAX_TERMS",
    "MAX_VARIABLES",
]

MAX_BLOCK = 42  # days worked in a row, in a ward's block table; labels take longer blocks
MAX_COST = 10**12  # one rent, price or penalty in a tariff, and one weight in a ward
MAX_DAYS = 1100  # of a ward
MAX_ENCODING_SIZE = 50_000_000  # literals in clauses, or nonzeros in rows
MAX_FILE_BYTES = 1 << 29
MAX_MIP_RANGE = 10**8  # from the threshold to a bound in a MIP, in units of 1 or of the margin
MAX_ROW_SPAN = 10**5  # a shared row's largest factor over its smallest, in `coupled`
MAX_SHIFTS = 100  # kinds, in a ward
MAX_STAFF = 2000
MAX_STATES = 20_000  # of one day, in the automaton of one person's rules
MAX_TERMS = 1_000_000  # in D2, in the automaton, and in CPMpy's table of least totals

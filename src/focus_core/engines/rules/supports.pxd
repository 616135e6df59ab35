from libc.stdint cimport uint8_t

from focus_core.common.problem cimport RAISED, Point
from focus_core.engines.rules.passes cimport Search


cdef int add_supports(Search* search, Point limit, int cheapest, int dearest,
                      uint8_t* supported) except RAISED nogil

"""Cuts the plain lines of a CSV file into columns, and leaves all others to the csv module."""
import numpy as np

from libc.stdint cimport uint8_t
from libc.string cimport memcpy


cdef enum:
    MOST_CELLS = 1 << 16  # in one call, so that they stay in the cache

cdef struct Span:
    Py_ssize_t start, stop


cdef Py_ssize_t read_line(const uint8_t* data, Py_ssize_t* at, uint8_t separator, Span* cells,
                          Py_ssize_t room) noexcept nogil:
    """How many cells it has, or 0 unless it is plain. The data must end with a line end."""
    cdef Py_ssize_t i = at[0], count = 0
    cdef bint is_quoted
    while count < room:
        while data[i] == c" ":
            i += 1
        is_quoted = data[i] == c'"'
        i += is_quoted
        cells[count].start = i
        while data[i] != c"\n" and data[i] != c'"' and (is_quoted or data[i] != separator):
            i += 1
        cells[count].stop = i
        count += 1
        if is_quoted != (data[i] == c'"'):
            return 0
        i += is_quoted
        if data[i] == c"\n":
            at[0] = i + 1
            return count if cells.stop > cells.start and data[cells.start] > c"#" else 0
        if data[i] != separator:
            return 0
        i += 1
    return 0


def plain_columns(bytes data not None, Py_ssize_t start, uint8_t separator):
    """Of the plain lines from `start`: where they stop, how many they are, and each column's cells
    with NUL between them.

    Such lines have equally many cells, no quote or line end inside one, and a first cell that is
    neither blank nor a comment.
    """
    cdef const uint8_t* text = data
    cdef Py_ssize_t end = data.rfind(b"\n") + 1, at = start, width = 0, rows = 0, found
    cdef Py_ssize_t[::1] memory = np.empty(2 * MOST_CELLS, np.intp)
    cdef Span* cells = <Span*>&memory[0]
    while 0 <= start < end:
        found = read_line(text, &at, separator, cells + rows * width, MOST_CELLS - rows * width)
        if found == 0 or (rows and found != width):
            break
        start, width, rows = at, found, rows + 1

    cdef Py_ssize_t column, row, size
    cdef Span cell
    cdef char* out
    columns = []
    for column in range(width):
        size = 0
        for row in range(rows):
            size += cells[row * width + column].stop - cells[row * width + column].start + 1
        joined = bytearray(size)
        out = joined
        for row in range(rows):
            cell = cells[row * width + column]
            memcpy(out, text + cell.start, cell.stop - cell.start)
            out += cell.stop - cell.start + 1
        columns.append(joined[:size - 1].decode())
    return start, rows, columns

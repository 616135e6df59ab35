"""Products of weighted automata, with equivalent states merged.

An automaton is a tuple of arrays, as in focusgen/rosters/_one_person/automata.py:

    weekday[state]        that of the day which it reads next
    next[state][letter]   -1 where a hard rule forbids the letter
    cost[state][letter]
    marks[state][letter]  bits, for the totals that only a state can count
    final[state]          the cost of ending there
    starts[person]
"""
import numpy as np

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcmp, memset


cdef inline uint64_t mixed(uint64_t value) noexcept nogil:
    return (value ^ value >> 29) * 0x9E3779B97F4A7C15ULL


cdef class Numbering:
    """Gives each distinct row of `width` integers a number, in the order of their first coming."""

    cdef object row_array, slot_array
    cdef int32_t* rows
    cdef int32_t* slots  # 1 + a number, or 0
    cdef Py_ssize_t width, count, capacity

    def __cinit__(self, Py_ssize_t width, Py_ssize_t capacity):
        self.width = width
        self.row_array = np.empty((0, width), np.int32)
        self.reserve(capacity)

    cdef int reserve(self, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t number
        self.capacity = 1 << int(capacity).bit_length()
        self.row_array = np.resize(self.row_array, (self.capacity, self.width))
        self.slot_array = np.zeros(2 * self.capacity, np.int32)
        cdef int32_t[:, ::1] rows = self.row_array
        cdef int32_t[::1] slots = self.slot_array
        self.rows = &rows[0, 0]
        self.slots = &slots[0]
        for number in range(self.count):
            self.slot_of(self.rows + number * self.width)[0] = <int32_t>number + 1
        return 0

    cdef inline int32_t* slot_of(self, const int32_t* row) noexcept:
        cdef uint64_t key = 0
        cdef Py_ssize_t k, at, mask = 2 * self.capacity - 1
        for k in range(self.width):
            key = mixed(key + <uint64_t>row[k])
        at = (key >> 32) & mask
        while self.slots[at] and memcmp(self.rows + (self.slots[at] - 1) * self.width, row,
                                        self.width * sizeof(int32_t)):
            at = (at + 1) & mask
        return self.slots + at

    cdef int32_t number_of(self, const int32_t* row) except -1:
        cdef Py_ssize_t k
        if self.count == self.capacity:
            self.reserve(2 * self.capacity)
        cdef int32_t* slot = self.slot_of(row)
        if slot[0] == 0:
            for k in range(self.width):
                self.rows[self.count * self.width + k] = row[k]
            self.count += 1
            slot[0] = <int32_t>self.count
        return slot[0] - 1

    cdef void clear(self) noexcept:
        self.count = 0
        memset(self.slots, 0, 2 * self.capacity * sizeof(int32_t))


def product(first, second, Py_ssize_t most):
    """The pairs of states that can be reached, or None if they are more than `most`."""
    cdef const int32_t[:, ::1] left = first.next
    cdef const int32_t[:, ::1] right = second.next
    cdef Py_ssize_t letter
    cdef Py_ssize_t state = 0
    cdef Py_ssize_t letters = left.shape[1]
    cdef Numbering pairs = Numbering(2, 256)
    cdef int32_t pair[2]
    starts = []
    for pair[0], pair[1] in zip(first.starts, second.starts):
        starts.append(pairs.number_of(pair))
    arcs = np.empty((0, letters), np.int32)
    cdef int32_t[:, ::1] following = arcs
    while state < pairs.count:
        if pairs.count > most:
            return None
        if state == following.shape[0]:
            following = arcs = np.resize(arcs, (pairs.capacity, letters))
        for letter in range(letters):
            pair[0] = left[pairs.rows[2 * state], letter]
            pair[1] = right[pairs.rows[2 * state + 1], letter]
            following[state, letter] = -1 if min(pair[0], pair[1]) < 0 else pairs.number_of(pair)
        state += 1
    a, b = pairs.row_array[:state].T
    is_allowed = arcs[:state] >= 0
    return type(first)(first.weekday[a], arcs[:state],
                       (first.cost[a] + second.cost[b]) * is_allowed,
                       (first.marks[a] | second.marks[b]) * is_allowed,
                       first.final[a] + second.final[b], np.array(starts, np.int32))


def minimised(automaton):
    """By Moore's algorithm: classes of states are split until their arcs agree."""
    cdef const int32_t[:, ::1] following = automaton.next
    cdef Py_ssize_t state, letter, before = 0
    cdef Py_ssize_t states = following.shape[0]
    cdef Py_ssize_t letters = following.shape[1]
    # What no later day can change, as the bits of integers.
    cdef const int32_t[:, ::1] outputs = np.column_stack([
        automaton.weekday, automaton.marks, automaton.cost.view(np.int32),
        automaton.final[:, None].view(np.int32)]).astype(np.int32)
    cdef Numbering classes = Numbering(outputs.shape[1], states)
    class_array, split_array = np.empty((2, states), np.int32)
    cdef int32_t[::1] class_of = class_array
    cdef int32_t[::1] split = split_array
    cdef int32_t[::1] row = np.empty(letters + 1, np.int32)
    for state in range(states):
        class_of[state] = classes.number_of(&outputs[state, 0])
    cdef Py_ssize_t count = classes.count
    classes = Numbering(letters + 1, states)
    while before < count:
        classes.clear()
        for state in range(states):
            for letter in range(letters):
                row[letter] = class_of[following[state, letter]] if following[state,
                                                                              letter] >= 0 else -1
            row[letters] = class_of[state]
            split[state] = classes.number_of(&row[0])
        class_of[:] = split
        before = count
        count = classes.count
    kept = np.empty(count, np.intp)
    kept[class_array] = np.arange(states)
    arcs = np.append(class_array, np.int32(-1))[automaton.next[kept]]
    return type(automaton)(automaton.weekday[kept], arcs, automaton.cost[kept],
                           automaton.marks[kept], automaton.final[kept],
                           class_array[automaton.starts])

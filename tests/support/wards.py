"""Invented wards of any size."""

import numpy as np

import focusgen as fg
from focusgen.rosters import Person, Shift, Ward

TEXT = """# An invented ward
SECTION_HORIZON
7
SECTION_SHIFTS
E,480,
N,600,E
SECTION_STAFF
A,E=7|N=2,2400,960,5,2,2,1
SECTION_DAYS_OFF
A,0,3
SECTION_SHIFT_ON_REQUESTS
A,1,N,2
SECTION_SHIFT_OFF_REQUESTS
A,2,E,3
SECTION_COVER
1,N,1,100,1
"""


def invented(
    staff, days, *, seed=0, minutes=(480, 480, 600), load=1.0, scale=1, longest=5, **changes
):
    """A fifth of the staff are part-timers. `load` is the need over what they can work."""
    rng, names = np.random.default_rng(seed), [f"S{i}" for i in range(len(minutes))]
    shifts = [
        Shift(
            name, length, not_followed_by=names[:i], max_in_a_row=3 if name == names[-1] else None
        )
        for i, (name, length) in enumerate(zip(names, minutes, strict=True))
    ]

    def wishes():
        return {
            (int(rng.integers(days)), names[rng.integers(len(names))]): scale
            * int(rng.integers(1, 4))
            for _ in range(days // 7)
        }

    def person(i):
        most, away = 2160 * days // 7 // (1 + (i % 5 == 4)), int(rng.integers(days))
        return Person(
            f"Nurse {i + 1}",
            blocks=fg.Focus(min_length=2, max_length=longest, rest=2, ends="open"),
            min_minutes=most - 1400,
            max_minutes=most,
            max_weekends=days // 14 + 1,
            max_shifts={names[-1]: days // 4},
            fixed=dict.fromkeys(range(away, min(away + 2, days))),
            wants=wishes(),
            avoids=wishes(),
        )

    mean = load * 0.9 * staff * 2160 / 7 / sum(minutes)
    need = {name: (mean * rng.uniform(0.8, 1.2, days) + rng.random(days)) // 1 for name in names}
    given = {"need": need, "under": 100 * scale, "over": scale} | changes
    return Ward(shifts, list(map(person, range(staff))), days, **given)

"""Invented wards of any size."""

import numpy as np
import pandas as pd

import focusgen as fg
from focusgen.rosters import Cover, Pattern, Person, Runs, Shift, Together, Total, Ward, Window

# An invented instance in the format of INRC-II.
SCENARIO = """SCENARIO = tiny
WEEKS = 1
SKILLS = 2
Head
Nurse
SHIFT_TYPES = 2
Early (1,3)
Night (2,4)
FORBIDDEN_SHIFT_TYPES_SUCCESSIONS
Early 0
Night 1 Early
CONTRACTS = 1
Full (3,5) (2,4) (1,3) 0 1
NURSES = 2
A Full 2 Head Nurse
B Full 1 Nurse
"""
HISTORY = "HISTORY\n0 tiny\nNURSE_HISTORY\nA 0 0 Night 1 4 0\nB 0 0 None 0 0 3\n"
WEEK = f"""WEEK_DATA
tiny
REQUIREMENTS
Early Head {"(0,0) " * 7}
Early Nurse (1,2) {"(0,0) " * 6}
Night Head {"(0,0) " * 7}
Night Nurse {"(0,0) " * 7}
SHIFT_OFF_REQUESTS = 1
B Any Mon
"""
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


def realistic(staff, days, *, seed=0, minutes=(450, 450, 690), is_personal=False):
    """Soft rules, skills, fair shares and hours in any week. The last shift is the night.

    If it `is_personal`, each person has rules of their own and a dozen totals.
    """
    rng, work = np.random.default_rng(seed), [f"S{i}" for i in range(len(minutes))]
    *by_day, night = work
    common = [
        Pattern([night, by_day]),
        Pattern([night, None, work]),
        Runs(work, most=2, unit="weekends"),
        Window(work, most=48 * 60, unit="minutes"),
        Runs(night, 2, cost=20),
        Runs(None, 2, cost=5),
        Pattern([work, None], starts_on=5, cost=10),
        Pattern([None, work], starts_on=5, cost=10),
    ]

    def person(i):
        due, nights = int(rng.choice([320, 320, 250])) * days, days // 6
        rules = [
            Total(work, due - 690, due + 690, unit="minutes"),
            Total(work, due - 120, due + 120, unit="minutes", cost=1 / 32),
            Total(night, nights, nights, cost=3, squared=True),
            Total(work, most=days // 14, unit="weekends", cost=10, squared=True),
            Runs(work, most=4 + i % 3 if is_personal else 5),
            Runs(night, most=2 + i % 4 if is_personal else 4),
        ]
        if is_personal:
            rules += [Total(x, most=2 + int(rng.integers(6)), cost=2) for x in by_day]
            rules += [Total(work, most=1, days=rng.choice(days, 3).tolist(), cost=8) for _ in "ab"]
            rules.append(Pattern([by_day[i % len(by_day)], None], starts_on=i % 7, cost=1 + i))
        return Person(
            f"Nurse {i + 1}",
            skills=["senior"] if i % 3 == 0 else [],
            rules=common + rules,
            avoids={(int(day), x): 3 for day in rng.choice(days, days // 7) for x in work},
            past=[None, None] if i % 4 else [night],
        )

    need = round(0.8 * staff * 300 / np.mean(minutes) / 2.4)
    halves = by_day[::2], by_day[1::2]
    cover = [Cover(x, least=need - 1, wanted=need, under=40, over=2) for x in halves]
    cover += [Cover(night, wanted=max(staff // 6, 1), under=40, over=2)]
    cover += [Cover(x, "senior", wanted=1, under=20) for x in (*halves, night)]
    cover += [Together("Nurse 2", ["Nurse 1", "Nurse 4"], cost=15)]
    return Ward(list(map(Shift, work, minutes)), list(map(person, range(staff))), days, cover=cover)


def planted(staff, days, minutes, *, seed=0, slack=480, spare=0, under=100):
    """A ward whose limits and need are those of a random roster, and that roster."""
    rng, names, rows = np.random.default_rng(seed), [f"S{i}" for i in range(len(minutes))], []
    for _ in range(staff):
        row = [""] * rng.integers(4)
        while len(row) < days:
            row += sorted(rng.choice(names, rng.integers(2, 6)).tolist()) + [""] * rng.integers(
                2, 5
            )
        rows.append(row[:days])
    people = [
        Person(
            f"Nurse {i + 1}",
            blocks=fg.Focus(min_length=2, max_length=5, rest=2, ends="open"),
            min_minutes=int(np.dot(minutes, list(map(row.count, names)))) - slack,
            max_shifts={x: row.count(x) + spare for x in names},
            wants={(int(rng.integers(days)), str(rng.choice(names))): 2 for _ in range(6)},
        )
        for i, row in enumerate(rows)
    ]
    shifts = [Shift(x, minutes[i], not_followed_by=names[:i]) for i, x in enumerate(names)]
    need = {x: (np.array(rows) == x).sum(0) for x in names}
    return Ward(shifts, people, days, need, under), pd.DataFrame(rows, [x.name for x in people])

"""A ward's contracts and fair shares, as accounts and as rules on each person."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from focusgen.rosters._problem import Member, Problem
from focusgen.rosters._rules import shares
from focusgen.rosters._rules.company import members_of
from focusgen.rosters._rules.period import Period, unknown
from focusgen.rosters._rules.rule import Rule
from focusgen.rosters._rules.shares import CONTRACT, Account, Holder, Share
from focusgen.rosters._rules.totals import tally_of
from focusgen.rosters._staff import Person


def _contracts(period: Period, staff: Sequence[Person]) -> Iterator[Holder]:
    for i, person in enumerate(staff):
        if person.contract is not None:
            daily = person.contract / 7
            credited = sum(
                len(list(x.days)) * (daily if x.minutes is None else x.minutes)
                for x in person.absences
            )
            yield Holder(i, daily * len(period.days), credited, person.carried.get(CONTRACT, 0))


def _shared(
    problem: Problem, staff: Sequence[Person], share: Share, where: str
) -> tuple[Account, float]:
    """With the total that the roster aims at."""
    period = problem.period
    name = str(share.name)
    days = None if share.days is None else [period.offset_of(where, day) for day in share.days]
    tally = tally_of(period, period.symbols_of(where, share.of, may_be_off=False), share.unit, days)
    skills = {person.name: person.skills for person in staff}
    is_among = members_of(skills, list(skills) if share.among is None else share.among, where)
    full_time = max((person.contract or 0 for person in staff), default=0) or 1
    weights = np.array(
        [
            (full_time if person.contract is None else person.contract)
            * shares.chances(period, tally, member.cell_costs()[1])
            for person, member in zip(staff, problem.members, strict=True)
        ],
        float,
    )
    claims = weights * is_among / max(weights @ is_among, 1)
    holders = [
        Holder(i, float(claims[i]), 0, staff[i].carried.get(name, 0))
        for i in np.flatnonzero(is_among).tolist()
    ]
    # Others with no contract, such as agency staff, are not counted on.
    is_counted = is_among | np.array([x.contract is not None or full_time == 1 for x in staff])
    total = shares.expected_total(
        period, tally, problem.rows, weights * is_among, weights * is_counted
    )
    return Account(name, tally, holders, True), total


def with_accounts(problem: Problem, staff: Sequence[Person], cover: Sequence[object]) -> Problem:
    period = problem.period
    accounts = list[Account]()
    added: list[list[Rule]] = [[] for _ in staff]
    if holders := list(_contracts(period, staff)):
        accounts.append(Account(CONTRACT, tally_of(period, period.work, "minutes"), holders, False))
    for holder in holders:
        cost = staff[holder.person].contract_cost
        added[holder.person].append(shares.contract_limits(period, holder, cost))
    names = [CONTRACT]
    for i, share in enumerate(cover):
        if isinstance(share, Share):
            if share.name in names:
                raise ValueError(f"cover[{i}] needs a name of its own, not {share.name!r}")
            account, total = _shared(problem, staff, share, f"cover[{i}]")
            names.append(account.name)
            accounts.append(account)
            for person, rule in shares.share_limits(account, total, share.cost):
                added[person].append(rule)
    for own in staff:
        if strange := [name for name in own.carried if name not in names]:
            raise ValueError(f"carried of {own.name!r}: {unknown('balance', strange[0], names)}")

    def with_rules(member: Member, rules: list[Rule]) -> Member:
        binding = (rule for rule in rules if rule.can_bind(len(period.days)))
        return replace(member, rules=(*member.rules, *binding))

    return replace(
        problem, members=list(map(with_rules, problem.members, added)), accounts=accounts
    )

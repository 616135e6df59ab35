"""Small seeded models that suit every solver, and their solutions by the definitions."""

import random
from dataclasses import dataclass, replace
from itertools import product

from focusgen.generators import generate
from support import harness


@dataclass
class Post:
    constraint: object
    xs: list  # indices of variables
    costs: dict  # count and total as indices, or max_count and max_total

    def arguments(self, variables):
        """(constraint, xs) and the keywords for `post`, given the solver's variables."""
        costs = {k: v if k.startswith("max_") else variables[v] for k, v in self.costs.items()}
        return (self.constraint, [variables[i] for i in self.xs]), costs

    def holds(self, values):
        (rule, xs), costs = self.arguments(values)
        count, total = (costs.get(k, costs.get(f"max_{k}", len(xs))) for k in ("count", "total"))
        letters = "".join("NP"[x > rule.threshold] for x in xs)
        found = harness.costs_of(rule, letters)
        return any(q <= count and t <= total for q, t in found)


@dataclass
class Model:
    domains: list
    posts: list

    def assignments(self):
        return set(product(*self.domains))

    def solutions(self):
        return {v for v in self.assignments() if all(post.holds(v) for post in self.posts)}


def random_model(
    family, seed, *, tangled=True, boolean=False, max_n=7, max_assignments=400, rules=False
):
    """With `tangled`, variables repeat, costs sit in the sequence, and two constraints overlap."""
    rng = random.Random(seed)
    threshold = 0 if boolean else rng.choice([0, 0, 1, 2, -3, 10])
    n = rng.choice([0, 1, 2, *[*range(3, max_n + 1)] * 3])
    shapes = [[0, 1]] * 6 + [[1]] * 3 + [[0]]
    shapes += [[0, 1]] * 15 * rules  # or few models would have a solution
    if not boolean:
        shapes += [[-1, 0, 1], [-2, 3], [0, 2, 3], [-3, -1], [1, 2]]
    domains = [[threshold + offset for offset in rng.choice(shapes)] for _ in range(n)]

    def post(xs):
        rule = harness.make(
            family,
            rng.choice([1, 2, 3, 3, 4, 5, 2**40]),
            rng.choice([0, 1, 1, 2, 2**40]),
            threshold,
        )
        if rules:
            rule = replace(rule, **rng.choice(harness.rule_grid(rule.max_length)))
            rule = (
                replace(rule, max_length=None)
                if rule.max_length > n and rng.random() < 0.5
                else rule
            )
        costs, usual = {}, {"count": rng.randint(1, 2), "total": rng.randint(n // 2, max(n - 1, 0))}
        for name in ["count", "total"][: 1 + rule.weighted]:
            if rules and rng.random() < 0.3:
                continue
            way, most = rng.random(), usual[name] if rng.random() < 0.9 else rng.randint(-1, n + 1)
            if way < 0.3:
                costs[f"max_{name}"] = most
            elif way < 0.45 and tangled and domains:
                costs[name] = rng.randrange(len(domains))
            elif way < 0.95:
                costs[name] = len(domains)
                lower = [most - step for step in (3, 2, 1) if rng.random() < 0.4]
                domains.append([v for v in [*lower, most] if v >= 0 or not boolean] or [0])
        return Post(rule, xs, costs)

    xs = list(range(n))
    if tangled and n and rng.random() < 0.4:
        for _ in range(rng.randint(1, 3)):
            xs.insert(rng.randrange(n), rng.randrange(n))
    posts = [post(xs)]
    if tangled and rng.random() < 0.3:
        posts.append(post(rng.sample(range(n), rng.randint(n // 2, n))))
    model = Model(domains or [[0, 1]], posts)
    while len(model.assignments()) > max_assignments:
        domain = max(domains, key=len)
        domain.remove(rng.choice(domain))
    return model


def check_solver(solve, family, models=100, **options):
    """`solve(model)` gives the solutions, each a sequence of the variables' values."""
    binding, models = 0, models if harness.IS_THOROUGH else max(models // 2, min(models, 30))
    for seed in range(models):
        model = random_model(family, seed, **options)
        want = model.solutions()
        assert set(map(tuple, solve(model))) == want, model
        binding += 0 < len(want) < len(model.assignments())
    assert binding >= models // 4


def long_model(weighted, seed, n=400, undetermined=9):
    """A long 0/1 sequence with a few variables left open, and its solutions."""
    case, rng = generate("mixed", n, seed, weighted=weighted), random.Random(seed)
    rule, limits = case.constraint, (case.count, case.total)
    state = rule.incremental(case.lo, case.hi, *limits)
    for i in range(n):
        state.propagate()
        state.narrow(i, value := rng.randint(state.lo[i], state.hi[i]), value)
    domains = [[value] for value in state.lo.tolist()]
    for i in rng.sample(range(n), undetermined):
        domains[i] = [0, 1]
    costs = {"max_count": case.count} | ({"max_total": case.total} if weighted else {})
    model = Model(domains, [Post(rule, range(n), costs)])
    return model, {v for v in model.assignments() if rule.holds(v, *limits)}


def check_long(solve, seeds=3, **options):
    binding = 0
    for weighted, seed in product((False, True), range(seeds)):
        model, want = long_model(weighted, seed, **options)
        assert set(map(tuple, solve(model))) == want
        binding += 0 < len(want) < len(model.assignments())
    assert binding >= seeds

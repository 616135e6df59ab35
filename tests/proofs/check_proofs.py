"""Checks the proofs, and that their definition of a cover is ours: `make proofs`."""

import ast
import re
import shutil
import subprocess
from itertools import product
from pathlib import Path

import pytest

from focusgen.reference import definitions

HERE = Path(__file__).parent
THEOREMS = re.findall(r"^ *Theorem (\w+)", (HERE / "Theorems.v").read_text(), re.M)


def run(folder, program, *arguments):
    command = [program, "-Q", ".", "Focus", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = shutil.copytree(HERE, tmp_path_factory.mktemp("coq") / "proofs")
    for name in run(folder, "coqdep", "-sort", *(path.name for path in HERE.glob("*.v"))).split():
        run(folder, "coqc", name)
    return folder


def ask(folder, lines):
    (folder / "Question.v").write_text("\n".join(lines))
    return run(folder, "coqc", "Question.v")


def test_no_theorem_rests_on_an_axiom_or_an_admitted_lemma(compiled):
    questions = [f"Print Assumptions {name}." for name in THEOREMS]
    answers = ask(compiled, ["From Focus Require Import Theorems.", *questions])
    assert THEOREMS and answers.splitlines() == ["Closed under the global context"] * len(THEOREMS)


def candidates(n):
    """Every list of disjoint intervals in order, and short lists of any pairs at all."""
    found = [()]
    for cover in found:
        first = cover[-1][1] if cover else 0
        found += [(*cover, (a, b)) for a in range(first, n) for b in range(a + 1, n + 1)]
    pairs = list(product(range(-1, n + 2), repeat=2))
    return sorted({*found, *product(pairs), *product(pairs if n <= 3 else [], repeat=2)})


def as_coq(items):
    return f"[{'; '.join(map(str, items))}]"


@pytest.mark.parametrize("n", range(7))
def test_the_covers_are_those_of_the_reference(compiled, n):
    cases = list(product(product("PN", repeat=n), range(1, n + 2), range(max(n - 1, 1))))
    inputs = (f"({as_coq(x)}, {length}, {lows})" for x, length, lows in cases)
    answer = ask(compiled, [
        "From Focus Require Import Definitions. Set Printing Depth 10000000.",
        f"Definition tried : list (list interval) := {as_coq(map(as_coq, candidates(n)))}.",
        "Definition high (x : list label) (i : Z) :=",
        "  match nth (Z.to_nat i) x P with P => true | _ => false end.",
        "Eval vm_compute in map (fun '(x, length, lows) => map (fun c => (c, size c, total c))",
        f"  (filter (is_cover {n} length lows (high x) 0) tried)) {as_coq(inputs)}.",
    ])  # fmt: skip
    found = ast.literal_eval(answer.split("=")[1].split(":")[0].replace(";", ",").strip())
    for (letters, *rules), covers in zip(cases, found, strict=True):
        x = "".join(letters)
        assert [tuple(cover) for cover, _, _ in covers] == sorted(definitions.covers(x, *rules))
        assert {(count, total) for _, count, total in covers} == definitions.costs(x, *rules)


@pytest.mark.parametrize("n", range(6))
def test_the_covers_under_the_rules_are_those_of_the_reference(compiled, n):
    cases = list(product(product("PN", repeat=n), (1, 2, 3), (0, 1, 2)))
    inputs = (f"({as_coq(x)}, {shortest}, {rest})" for x, shortest, rest in cases)
    answer = ask(compiled, [
        "From Focus Require Import Definitions. Set Printing Depth 10000000.",
        f"Definition tried : list (list interval) := {as_coq(map(as_coq, candidates(n)))}.",
        "Definition high (x : list label) (i : Z) :=",
        "  match nth (Z.to_nat i) x P with P => true | _ => false end.",
        "Eval vm_compute in map (fun '(x, shortest, rest) => filter",
        f"  (fun c => is_cover {n} 4 1 (high x) 0 c && is_spaced shortest rest 0 c) tried)",
        f"  {as_coq(inputs)}.",
    ])  # fmt: skip
    found = ast.literal_eval(answer.split("=")[1].split(":")[0].replace(";", ",").strip())
    for (letters, shortest, rest), covers in zip(cases, found, strict=True):
        want = definitions.covers("".join(letters), 4, 1, min_length=shortest, rest=rest)
        assert list(map(tuple, covers)) == sorted(want)

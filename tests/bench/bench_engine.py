"""The reachability and Büchi engine: beside Spacer, and at scale."""
import json
import os
import statistics
import subprocess

from families import generate
from runner import Bench, Measurement, duration, factor, suite

HARD = {"primes": (4, 15, 40), "clauses": (20, 50, 100), "residues": (6, 12), "coins": (31, 101),
        "ladder": (10, 60), "maze": (1000, 10000)}
BOTH = ("yes", "no")


def model(b: Bench, family: str, size: int, answer: str) -> str:
    return b.file(f"{family}-{size}-{answer}.xml", generate(family, size, answer))


def reach(b: Bench, family: str, size: int, answer: str) -> Measurement:
    return b.ocap("reach", model(b, family, size, answer), expect=answer)


def spacer(b: Bench, path: str, answer: str) -> Measurement:
    """A run that ends without an answer counts as a time-out."""
    horn = subprocess.run([b.program, "export", path, "--to", "smt2"], capture_output=True,
                          check=True).stdout
    run = b.peer(["z3", "fp.engine=spacer", b.file("model.smt2", horn)])
    said = {"unsat": "yes", "sat": "no"}.get(run.output.strip())
    if said is None and not run.timed_out:
        if run.output.strip() != "unknown":
            b.fault(f"z3 failed: {run.output.strip()[:200]}")
        run.timed_out, run.seconds = True, b.peer_limit
    elif said not in (None, answer):
        b.fault(f"z3 answers {said} where the answer is {answer}")
    return run


@suite("hard", "Hard families, beside Z3's Spacer")
def hard(b: Bench) -> None:
    if not b.has("z3"):
        return
    rows, pairs = [], []
    for family, sizes in HARD.items():
        for size in sizes[:1] if b.quick else sizes:
            for answer in BOTH:
                path = model(b, family, size, answer)
                ours, theirs = b.ocap("reach", path, expect=answer), spacer(b, path, answer)
                pairs.append((ours, theirs))
                rows.append([f"{family} {size:,} {answer}", ours.time, ours.memory, theirs.time,
                             theirs.memory, theirs.over(ours)])
    b.table(["Case", "ocap", "Memory", "Spacer", "Memory", "Times faster"], rows)
    ratios = [theirs.seconds / ours.seconds for ours, theirs in pairs]
    version = b.peer(["z3", "--version"]).output.split(" - ")[0].strip()
    b.note(f"ocap answers {sum(not ours.timed_out for ours, _ in pairs)} of {len(pairs)}, in"
           f" {duration(sum(ours.seconds for ours, _ in pairs))} together. Spacer ({version})"
           f" answers {sum(not theirs.timed_out for _, theirs in pairs)} within {b.peer_limit:g} s"
           f" each. With time-outs counted at that limit, ocap is"
           f" {factor(statistics.geometric_mean(ratios))} times faster in the geometric mean, and"
           f" {factor(min(ratios))} times at least.")


@suite("startup", "A small model, start-up included")
def startup(b: Bench) -> None:
    runs = [("`true`, which does nothing", b.peer(["true"])),
            ("`ocap --version`", b.ocap("--version")),
            ("primes 4 yes", reach(b, "primes", 4, "yes")),
            ("maze 10 no", reach(b, "maze", 10, "no"))]
    b.table(["Case", "Time", "Memory"], [[name, run.time, run.memory] for name, run in runs])


@suite("buchi", "Büchi, with half of the states final and two parameters")
def buchi(b: Bench) -> None:
    rows = []
    for size in (50,) if b.quick else (500, 5000, 50000):
        for answer in BOTH:
            run = b.ocap("buchi", model(b, "battery", size, answer), expect=answer)
            rows.append([f"battery {size:,} {answer}", run.time, run.memory])
    b.table(["Case", "Time", "Memory"], rows)


@suite("synth", "Synthesis")
def synth(b: Bench) -> None:
    rows = []
    for family, size in (("primes", 15), ("primes", 40), ("ladder", 10), ("ladder", 30)):
        size = 4 if b.quick else size
        run = b.ocap("reach", model(b, family, size, "yes"), "--synth", "--json", expect="yes")
        words = json.loads(run.output)["constraint"].split() if run.answer == "yes" else None
        shape = (words.count("or") + 1, words.count("or") + words.count("and") + 1) if words else ()
        rows.append([f"{family} {size}", run.time, run.memory, *(shape or ("", ""))])
    b.table(["Case", "Time", "Memory", "Disjuncts", "Comparisons"], rows)


@suite("scale", "Each family at ten times its size")
def scale(b: Bench) -> None:
    rows = []
    for family, size, answer in (
            ("primes", 15, "yes"), ("primes", 15, "no"), ("clauses", 20, "yes"),
            ("clauses", 10, "no"), ("residues", 6, "yes"), ("residues", 6, "no"),
            ("coins", 101, "yes"), ("coins", 101, "no"), ("ladder", 30, "yes"),
            ("ladder", 30, "no"), ("maze", 10000, "yes"), ("maze", 10000, "no")):
        sizes = (4, 8) if b.quick else (size, 10 * size)
        small, large = (reach(b, family, n, answer) for n in sizes)
        rows.append([f"{family} {sizes[0]:,} and {sizes[1]:,} {answer}", small.time, large.time,
                     large.over(small), small.memory, large.memory])
    b.table(["Case", "Time", "At ten times", "Factor", "Memory", "At ten times"], rows)


@suite("chain", "A long chain, beside a bare XML parser")
def chain(b: Bench) -> None:
    if not b.has("xmllint"):
        return
    rows, size = [], 1000 if b.quick else 1000000
    for answer in BOTH:
        path = model(b, "chain", size, answer)
        ours = b.ocap("reach", path, expect=answer)
        theirs = b.peer(["xmllint", "--noout", path], b.limit)
        rows.append([f"chain {size:,} {answer}", ours.time, ours.memory, theirs.time, theirs.memory,
                     ours.over(theirs)])
    b.table(["Case", "ocap", "Memory", "`xmllint --noout`", "Memory", "Ratio"], rows)


@suite("orders", "Many parameters whose order hardly matters")
def orders(b: Bench) -> None:
    rows = []
    for family, sizes in (("ordering", (10, 15, 20)), ("least", (10, 15, 20)),
                          ("parts", (10, 50)), ("branches", (10, 50))):
        for size in (5,) if b.quick else sizes:
            yes, no = (reach(b, family, size, answer) for answer in BOTH)
            rows.append([f"{family} {size}", yes.time, yes.memory, no.time, no.memory])
    b.table(["Case", "Yes", "Memory", "No", "Memory"], rows)


@suite("threads", "The gain from threads")
def threads(b: Bench) -> None:
    cores, rows = str(os.cpu_count()), []
    for command, family, size in (("reach", "dense", 1500), ("reach", "maze", 100000),
                                  ("buchi", "battery", 5000)):
        size = 40 if b.quick else size
        arguments = (command, model(b, family, size, "no"), "--threads")
        one, many = (b.ocap(*arguments, count, expect="no") for count in ("1", cores))
        rows.append([f"{family} {size:,} no", one.time, many.time, one.over(many)])
    b.table(["Case", "1 thread", f"{cores} threads", "Gain"], rows)

"""The ticket property beside Spin, and families of plain LTL."""
import random
import re
from typing import NamedTuple, Optional

from runner import Bench, duration, suite

TICKET = "G freeze r. (req -> F (serve & c == r))"
SPIN_BOUND = 200


class Step(NamedTuple):
    source: int
    target: int
    update: int
    least: int = 0  # the guard is c >= least


def desk(states: int, fault: Optional[int]) -> list[Step]:
    """State 0 idles, 1 requests and the last one serves. Each state between them lies a fixed
    height above the ticket, so that every path restores it. From the value `fault` on, one more
    transition skips a ticket."""
    chance = random.Random(states)
    heights = [0, 0] + [chance.randrange(3) for _ in range(states - 3)] + [0]
    steps = [Step(0, 0, 0), Step(0, 1, 0), Step(states - 1, 0, 1)]
    for source in range(1, states - 1):
        targets = {source + 1} | {min(states - 1, source + chance.randint(2, 20)) for _ in "ab"}
        steps += [Step(source, t, heights[t] - heights[source]) for t in sorted(targets)]
    if fault is not None:
        middle = states // 2
        steps.append(Step(middle, middle + 1, heights[middle + 1] - heights[middle] + 1, fault))
    return steps


def desk_xml(states: int, steps: list[Step]) -> str:
    extras = {0: ' initial="true"', 1: ' labels="req"', states - 1: ' labels="serve"'}
    lines = [f'<state id="s{q}"{extras.get(q, "")}/>' for q in range(states)]
    for step in steps:
        guard = f' guard="c >= {step.least}"' if step.least else ""
        lines.append(f'<transition from="s{step.source}" to="s{step.target}"{guard}'
                     f' update="{step.update}"/>')
    return '<automaton version="1">\n' + "\n".join(lines) + "\n</automaton>\n"


def desk_promela(states: int, steps: list[Step]) -> str:
    """Spin has no registers, so the model picks one request to watch. Runs that pass the bound,
    or serve that request, are of no further interest and end."""
    lines = ["int c, r; bit waiting;", "active proctype desk() {"]
    for q in range(states):
        lines.append(f"s{q}: if")
        for step in (s for s in steps if s.source == q):
            test = f"c >= {max(step.least, -step.update)}"
            effect = f"c = c + ({step.update})"
            lines.append(f":: atomic {{ {test} -> {effect} }} goto s{step.target}")
            if q == 1:
                lines.append(f":: atomic {{ {test} && !waiting -> waiting = 1; r = c; {effect} }}"
                             f" goto s{step.target}")
        if q == states - 1:
            lines[-1] = (f":: atomic {{ c < {SPIN_BOUND} && !(waiting && c == r) -> c++ }} goto s0"
                         "\n:: else -> goto over")
        lines.append("fi;")
    lines += ["over: atomic { waiting = 0; c = 0; r = 0 }", "}", "ltl ticket { [] <> !waiting }"]
    return "\n".join(lines) + "\n"


def spin(b: Bench, promela: str) -> list[str]:
    """Its answer, and its times to build the verifier and to run it."""
    build = b.peer(["sh", "-c", f"spin -a {b.file('desk.pml', promela)} && cc -O0 -o pan pan.c"],
                   limit=600)
    if build.status:
        b.fault(f"Spin's verifier was not built: {build.output[:200]} {build.errors[:200]}")
        return ["error", "", ""]
    run = b.peer(["./pan", "-a", "-n", "-m1000000"])
    errors = re.search(r"errors: (\d+)", run.output)
    complete = errors and "too small" not in run.output and "out of memory" not in run.output
    answer = ("no" if errors and errors[1] != "0" else
              f"yes up to {SPIN_BOUND:,}" if complete else "unknown")
    return [answer, duration(build.seconds), f"{run.time}, {run.memory}"]


@suite("ticket", "The ticket property, beside Spin")
def ticket(b: Bench) -> None:
    usual = 30 if b.quick else 1000
    with_spin = b.has("spin")
    rows = []
    for states, fault in [(usual, None), (usual, 50), (usual, 10 ** 6), (10 * usual, None),
                          (10 * usual, 10 ** 6)]:
        steps = desk(states, fault)
        path = b.file(f"desk-{states}-{fault or 'correct'}.xml", desk_xml(states, steps))
        run = b.ocap("ltl", path, TICKET, "--all-runs", expect="yes" if fault is None else "no")
        peer = spin(b, desk_promela(states, steps)) if with_spin and states == usual else [""] * 3
        name = "correct" if fault is None else f"faulty from ticket {fault:,}"
        rows.append([f"{states:,} states, {name}", run.answer, run.time, run.memory, *peer])
    b.table(["Model", "ocap", "Time", "Memory", "Spin", "Spin builds", "Spin runs"], rows)
    b.note(f"Spin answers less. Its counter is cut off at {SPIN_BOUND:,}, so its yes says nothing "
           "about later tickets, and it misses a fault that lies beyond them. Its verifier is "
           "compiled without optimisation, which at this size takes longer than it saves.")


def any_word(propositions: int) -> str:
    """A model that produces every word."""
    letters = range(2 ** propositions)
    lines = [f'<state id="s{q}" initial="true" labels="'
             + " ".join(f"p{i}" for i in range(propositions) if q >> i & 1) + '"/>'
             for q in letters]
    lines += [f'<transition from="s{a}" to="s{b}"/>' for a in letters for b in letters]
    return '<automaton version="1">\n' + "\n".join(lines) + "\n</automaton>\n"


def binary_counter(width: int) -> str:
    """p0 marks the lowest bit of each number, p1 is the bit and p2 the carry into it. The one
    word that satisfies this counts through all numbers of that width."""
    later = "X " * width
    marks = " & ".join("X " * i + "!p0" for i in range(1, width))
    zero = " & ".join("X " * i + "!p1" for i in range(width))
    return (f"p0 & {zero} & G (p0 -> p2 & {marks} & {later} p0) & "
            f"G ((p1 <-> p2) <-> {later} !p1) & G (X p0 | (p1 & p2 <-> X p2))")


@suite("ltl", "Satisfiability of plain LTL, on a model that produces every word")
def plain_ltl(b: Bench) -> None:
    size, width = (3, 3) if b.quick else (6, 10)
    names = [f"p{i}" for i in range(size)]
    pairs = list(zip(names, names[1:]))
    cases = [
        (f"{size} fairness conditions", size, " & ".join(f"G F {p}" for p in names), "yes"),
        (f"{size} nested untils, negated", size, "!(" + " U ".join(names) + ")", "yes"),
        (f"a ring of {size} equivalences", size,
         " & ".join(f"F G ({p} <-> {q})" for p, q in pairs + [(names[-1], "!p0")]), "no"),
        (f"a chain of {size} responses", size,
         " & ".join(f"G ({p} -> X F {q})" for p, q in pairs) + f" & G F p0 & F G !{names[-1]}",
         "no"),
        (f"a counter of {width} bits", 3, binary_counter(width), "yes"),
    ]
    rows = []
    for name, propositions, formula, answer in cases:
        run = b.ocap("ltl", b.file("words.xml", any_word(propositions)), formula, expect=answer)
        rows.append([name, run.answer, run.time, run.memory])
    b.table(["Formula", "Answer", "Time", "Memory"], rows)

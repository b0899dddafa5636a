"""Timed automata: large constants, large parameters, and many processes."""
from runner import ROOT, Bench, suite


def imitator(declarations: str, automata: dict[str, str], clocks: list[str]) -> str:
    """Each automaton starts in its location `start`."""
    bodies = "".join(f"automaton {name}\n{body}\nend\n" for name, body in automata.items())
    first = [f"loc[{name}] = start" for name in automata] + [f"{x} = 0" for x in clocks]
    return f"var {', '.join(clocks)} : clock; {declarations}\n{bodies}init := {' & '.join(first)};"


def mutex(count: int) -> str:
    """Fischer's protocol, in which the first process has its own, unknown delays."""
    def process(i: int) -> str:
        write, wait = ("write", "pause") if i == 1 else ("10", "10")
        return f"""loc start: invariant True when turn = 0 do {{x{i} := 0}} goto asking;
loc asking: invariant x{i} <= {write} when True do {{x{i} := 0, turn := {i}}} goto waiting;
loc waiting: invariant True when x{i} > {wait} & turn = {i} do {{busy := busy + 1}} goto inner;
  when turn = 0 do {{x{i} := 0}} goto asking;
loc inner: invariant True when True do {{turn := 0, busy := busy - 1}} goto start;"""
    return imitator("write, pause : parameter; turn, busy : int;",
                    {f"p{i}": process(i) for i in range(1, count + 1)},
                    [f"x{i}" for i in range(1, count + 1)])


def stages(count: int, deadline: int) -> str:
    """Stages of unknown lengths, one after another, against a deadline."""
    names = ["start"] + [f"s{i}" for i in range(1, count + 1)]
    body = "".join(f"loc {names[i]}: invariant x <= d{i} when x = d{i} do {{x := 0}} "
                   f"goto {names[i + 1]};\n" for i in range(count))
    body += f"loc {names[-1]}: invariant x <= 0 when t > {deadline} goto late;\nloc late: True"
    return imitator(", ".join(f"d{i}" for i in range(count)) + " : parameter;", {"line": body},
                    ["x", "t"])


def conjunction(periods: list[int]) -> str:
    """Periodic tasks that must all be released at the instant p."""
    automata = {f"task{n}": f"""actions: meet;
loc start: invariant x{n} <= {n} when x{n} = {n} do {{x{n} := 0}} goto start;
  when x{n} = {n} sync meet goto start;""" for n in periods}
    automata["observer"] = """actions: meet;
loc start: invariant t <= p when t = p sync meet goto met;
accepting loc met: invariant True"""
    return imitator("p : parameter;", automata, ["t"] + [f"x{n}" for n in periods])


@suite("timed", "Timed automata")
def timed(b: Bench) -> None:
    rows = []

    def row(title: str, model: str, query: str, expected: str, *more: str) -> None:
        run = b.ocap("pta", model, "--query", query, "--synth", *more)
        if run.answer != "unknown" and f"\n  {expected}\n" not in run.output:
            b.fault(f"{title}: the set is not {expected}")
        rows.append([title, f"`{expected}`", run.time, run.memory])

    for count in [3] if b.quick else [4, 6, 8]:
        row(f"Fischer's protocol, {count} processes", b.file(f"mutex-{count}.imi", mutex(count)),
            "AGnot(busy = 2)", "write <= 10 and pause >= 10")
    for count, deadline in [(3, 100)] if b.quick else [(3, 100), (6, 10 ** 9)]:
        total = " + ".join(f"d{i}" for i in range(count))
        row(f"{count} stages, deadline {deadline:,}", b.file("m.imi", stages(count, deadline)),
            "AGnot(loc[line] = late)", f"{total} <= {deadline}")
    for periods, meeting in [([3, 5], 15)] + ([] if b.quick else [([7, 11, 13, 17], 17017)]):
        row(f"Periods {', '.join(map(str, periods))}",
            b.file(f"periods-{meeting}.imi", conjunction(periods)), "EF(accepting)",
            f"p >= {meeting} and p % {meeting} == 0")
    least = 7 * 10 ** 30
    row("Beacon, with a timed run of 10^30 turns", str(ROOT / "examples/timed/beacon.imi"),
        "EF(accepting)", f"sleep >= {least} and sleep % 7 <= 1", "--assume", f"sleep >= {least}")
    b.table(["Model", "Set", "Time", "Memory"], rows)


def beacon(shortest: int, longest: int) -> str:
    """A beacon must fire at the instant p."""
    return imitator("p : parameter;", {"beacon": f"""loc start: invariant x <= {longest}
  when x >= {shortest} do {{x := 0}} goto start; when x >= {shortest} & t = p goto met;
accepting loc met: invariant True"""}, ["x", "t"])


def fischer(count: int) -> str:
    """Fischer's protocol, in which every clock meets the parameters."""
    return mutex(count).replace("<= 10 ", "<= write ").replace("> 10 ", "> pause ")


def log_matching(length: int) -> str:
    """Finds each stretch of a timed word in which an `a` is followed by a `b` after just `gap`."""
    word = "".join(f"loc {f'w{i}' if i else 'start'}: invariant t <= {3 * i + i % 2}/2 when t = "
                   f"{3 * i + i % 2}/2 sync {'aab'[i % 3]} goto w{i + 1};\n" for i in range(length))
    return imitator("gap, begin : parameter;", {
        "word": f"actions: a, b;\n{word}loc w{length}: invariant True",
        "pattern": """actions: a, b; loc start: invariant True when True sync a goto start;
  when True sync b goto start; when t = begin sync a do {x := 0} goto seen;
loc seen: invariant True when x = gap sync b goto found; accepting loc found: invariant True"""},
        ["t", "x"])


def endless_timer() -> str:
    """A timer of unknown length runs beside a pulse, which never comes late."""
    return imitator("p : parameter;", {
        "pulse": """actions: beat; loc start: invariant x <= 1000000
  when x >= 999999 sync beat do {x := 0} goto start; when x > 1000000 goto late;
accepting loc late: invariant True""",
        "timer": """actions: beat;
loc start: invariant True when True sync beat do {y := 0} goto on;
loc on: invariant y <= p when True sync beat goto on; when y >= p goto start;"""}, ["x", "y"])


@suite("polyhedra", "Several parametric clocks, and rational parameters")
def polyhedra(b: Bench) -> None:
    rows = []

    def row(title: str, model: str, query: str, answer: str, *more: str) -> None:
        run = b.ocap("pta", b.file("m.imi", model), "--query", query, "--synth", *more,
                     expect=answer)
        rows.append([title, "rational" if more else "natural", run.time, run.memory])

    for count in [3] if b.quick else [3, 4, 5]:
        for more in [(), ("--rational",)]:
            row(f"Fischer's protocol, {count} processes", fischer(count), "AGnot(busy = 2)", "no",
                *more)
    for length in [30] if b.quick else [300, 1500]:
        row(f"A pattern in a word of {length} letters", log_matching(length), "EF(accepting)",
            "yes", "--rational")
    row("A timer of any length beside a pulse", endless_timer(), "AGnot(accepting)", "yes")
    b.table(["Model", "Parameters", "Time", "Memory"], rows)

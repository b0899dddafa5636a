"""A method earns its place if some input gets no answer, or takes twice as long, without it."""
import random
from typing import Callable

import bench_ltl
import bench_sat
import bench_timed
import bench_trace
import bench_wide
from families import Model, generate
from runner import Bench, suite

LIMIT = "2"  # seconds; a method that is missed for longer has earned its place
Case = tuple[str, list[str]]


def reach(b: Bench, steps: list[tuple[str, str, int, str]], *more: str) -> list[str]:
    model = Model("x")
    for step in steps:
        model.step(*step)
    return ["reach", b.file("model.xml", model.xml()), *more]


def expand(b: Bench) -> Case:
    return "residues 12", ["reach", b.file("model.xml", generate("residues", 12, "no"))]


def flows(b: Bench) -> Case:
    model = bench_wide.nested(random.Random(1), 40, True)
    return "nested cycles of 40 bits", ["reach", b.file("model.xml", model.xml())]


def explicit(b: Bench) -> Case:
    steps = [("start", "start", 1000003 * k + k * k, f"c % 97 > {9 * k} and c < 10000000")
             for k in range(1, 8)]
    steps += [("start", "start", 1000003, "c < 10000000"),
              ("start", "goal", 0, "c % 1000003 == 2 * 49 + 1")]
    return "few configurations, wide updates", reach(b, steps)


def forward(b: Bench) -> Case:
    steps = [("start", "coins", 0, "c < x"), ("start", "start", 1000003, "c < 5000000"),
             ("start", "far", 0, ""), ("far", "far", 1000000009, ""), ("far", "goal", 0, "c == x")]
    steps += [("coins", "coins", -coin, "") for coin in (1000000007, 998244353, 1234567891)]
    steps += [("coins", "goal", 0, "c == 5 or c == 2 * x + 1")]
    return "coins that are never paid", reach(b, steps, "--synth")


def backward(b: Bench) -> Case:
    steps = [("start", "start", coin, "") for coin in (1000000007, 998244353, 1234567891)]
    steps += [("start", "goal", 0, "c >= x and x % 7 == 3")]
    return "coins whose sum does not matter", reach(b, steps, "--synth")


def pta(b: Bench, model: str, query: str) -> list[str]:
    return ["pta", b.file("model.imi", model), "--query", query, "--synth"]


def polytopes(b: Bench) -> Case:
    return "6 stages", pta(b, bench_timed.stages(6, 10 ** 9), "AGnot(loc[line] = late)")


def polyhedra(b: Bench) -> Case:
    return "Fischer's protocol, rational", [*pta(b, bench_timed.fischer(3), "AGnot(busy = 2)"),
                                            "--rational"]


def hulls(b: Bench) -> Case:
    model = bench_timed.imitator("p, q : parameter;", {"a": """loc start: invariant x <= p
  when True do {x := 0} goto start; when x = 0 & y > q & y < q goto met; when y = 7 q goto other;
loc other: invariant y <= q when y > 2 & x < p goto met; accepting loc met: True"""}, ["x", "y"])
    return "steps of at most p", [*pta(b, model, "EF(accepting)"), "--assume", "p <= 9 and q <= 9"]


def relaxed(b: Bench) -> Case:
    return "a timer beside a pulse", pta(b, bench_timed.endless_timer(), "AGnot(accepting)")


def cases(b: Bench) -> Case:
    return "a beacon with jitter, p <= 1000", [
        *pta(b, bench_timed.beacon(100, 101), "EF(accepting)"), "--assume", "p <= 1000"]


def ticks(b: Bench) -> Case:
    return "a beacon with jitter", pta(b, bench_timed.beacon(100, 101), "EF(accepting)")


def strides(b: Bench) -> Case:
    return "a slow beacon, p <= 10^12", [*pta(b, bench_timed.beacon(10 ** 6, 10 ** 6),
                                              "EF(accepting)"), "--assume", f"p <= {10 ** 12}"]


def rows(b: Bench) -> Case:
    log = b.file("log.csv", bench_trace.responses(100000, 300, 1000))
    return "100,000 responses", ["trace", log, "G (p -> F[300,1000] s)"]


def laps(b: Bench) -> Case:
    loop, far = b.file("loop.csv", bench_trace.responses(30000, 3, 10)), 3 * 10 ** 24
    return "a far deadline on a long loop", ["trace", loop, f"G (p -> F[{far},{far + 10}] s)",
                                             "--loop", "0", "--offset", "30000"]


def blocks(b: Bench) -> Case:
    word = b.file("word.xml", bench_trace.thue_morse(330))
    return "a Thue-Morse word", ["trace", word, "G (q -> F[1,2] p | !X X true)"]


def sets(b: Bench) -> Case:
    return "doubling on 0, 1, 2, ...", ["trace", b.file("naturals.csv", "value\n0\n"),
                                        "G freeze r. F c == 2 * r", "--loop", "0", "--offset", "1"]


def descent(_: Bench) -> Case:
    return "a counter of 8 bits", ["sat", bench_ltl.binary_counter(8)]


def unrolling(_: Bench) -> Case:
    shifts = " & ".join(f"G (p{i} <-> X p{i + 1})" for i in range(30))
    return "a shift register with one fixed point", ["sat", shifts + " & G (p30 <-> p27 <-> X p0)"]


def zones(_: Bench) -> Case:
    return "a pipeline, unit 10^9", ["sat", bench_sat.pipeline(6, 10 ** 9, 0)]


def segments(_: Bench) -> Case:
    return "missions, unit 10^6", ["sat", bench_sat.mission(10, 10 ** 6)]


def compositions(_: Bench) -> Case:
    formula, options = bench_sat.ring(6)
    return "a ring of 6 values", ["sat", formula, *options]


def product(b: Bench) -> Case:
    return "every word", ["ltl", b.file("model.xml", bench_ltl.any_word(2)), "G F p0 & G F !p0"]


def only_run(b: Bench) -> Case:
    model = ('<automaton version="1"><state id="a" initial="true"/>'
             '<transition from="a" to="a" update="3" guard="c lt 90"/>'
             '<transition from="a" to="a" update="-89" guard="c ge 90"/></automaton>')
    return "not flat, on a sawtooth", ["ltl", b.file("model.xml", model), "G freeze r. X F c == r"]


def state_graph(b: Bench) -> Case:
    return "not flat, on 5 stations", ["ltl", b.file("model.xml", bench_sat.stations(5)),
                                       "G (s0 -> X F[0,4000] s0)"]


CASES: list[Callable[[Bench], Case]] = [
    expand, explicit, flows, forward, backward, polytopes, polyhedra, hulls, relaxed,
    cases, ticks, strides, rows, laps,
    blocks, sets, descent, unrolling, zones, segments, compositions, product, only_run,
    state_graph]


@suite("methods", "Each method turned off in turn")
def methods(b: Bench) -> None:
    table = []
    for case in CASES:
        title, arguments = case(b)
        name = case.__name__.replace("_", "-")
        whole = b.ocap(*arguments)
        without = b.repeated([str(b.program), *arguments, "--method", f"no-{name}",
                              "--timeout", "0.1" if b.quick else LIMIT], b.limit)
        if without.answer not in ("unknown", whole.answer):
            b.fault(f"{title}: {without.answer} without {name}")
        lost = without.answer == "unknown"
        table.append([f"`{name}`", title, whole.time,
                      "no answer" if lost else without.time, "" if lost else without.over(whole)])
    b.table(["Method", "Case", "With it", "Without", "Factor"], table)

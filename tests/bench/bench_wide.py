"""Wide updates: time against the number of their bits."""
import itertools
import math
import random
from typing import Callable

from families import Model
from runner import Bench, suite

BITS = (10, 20, 40, 80, 120, 200)
Family = Callable[[random.Random, int, bool], Model]


def number(r: random.Random, bits: int) -> int:
    return r.getrandbits(bits) | 1 << (bits - 1)


def coprime_pair(r: random.Random, bits: int) -> tuple[int, int]:
    a = number(r, bits)
    return a, next(b for b in itertools.count(number(r, bits)) if math.gcd(a, b) == 1)


def coins(r: random.Random, bits: int, yes: bool) -> Model:
    """The largest amount that two coins cannot pay, or the next."""
    a, b = coprime_pair(r, bits)
    m = Model()
    m.step("start", "start", a)
    m.step("start", "start", b)
    m.step("start", "goal", guard=f"c == {a * b - a - b + yes}")
    return m


def meeting(r: random.Random, bits: int, yes: bool) -> Model:
    """Up to x in one stride and down to a mark in another; for no, x is below the least."""
    a, b = coprime_pair(r, bits)
    m = Model("x", assume=f"{a * pow(a, -1, b) + yes} > x")
    m.step("start", "start", a, "c < x")
    m.step("start", "down", guard="c == x")
    m.step("down", "down", -b)
    m.step("down", "goal", guard="c == 1")
    return m


def buffer(r: random.Random, bits: int, yes: bool) -> Model:
    """It runs for ever exactly if the capacity leaves no level at which neither loop fits."""
    a, b = coprime_pair(r, bits)
    m = Model("x", assume=f"{b + yes} > x")
    m.step("start", "goal")
    m.step("goal", "goal", a, "c < x")
    m.step("goal", "goal", -b)
    return m


def nested(r: random.Random, bits: int, yes: bool) -> Model:
    """A ring of 30 states with 10 chords, and a zero test after a long random walk. Every cycle
    gains an even amount, so one more is out of reach."""
    height = [0] + [number(r, bits) for _ in range(29)]
    ends = [(s, (s + 1) % 30) for s in range(30)]
    ends += [(r.randrange(30), r.randrange(30)) for _ in range(10)]
    edges = [(s, t, 2 * number(r, bits - 4) + height[t] - height[s]) for s, t in ends]
    m = Model()
    m.step("start", "s0")
    for source, target, update in edges:
        m.step(f"s{source}", f"s{target}", update)
    at = value = 0
    for _ in range(3000):
        _, at, update = r.choice([edge for edge in edges if edge[0] == at])
        value += update
    m.step(f"s{at}", "test", -value - (not yes))
    m.step("test", "goal", guard="c == 0")
    return m


FAMILIES: list[tuple[str, str, Family]] = [
    ("two coins", "reach", coins), ("meeting strides", "reach", meeting),
    ("buffer (Büchi)", "buchi", buffer), ("30 states, nested cycles", "reach", nested)]


@suite("wide", "Wide updates: time against their bits")
def wide(b: Bench) -> None:
    sizes = BITS[::3] if b.quick else BITS
    rows = []
    for (name, command, family), answer in itertools.product(FAMILIES, ("yes", "no")):
        row = [f"{name}, {answer}"]
        for bits in sizes:
            path = b.file(f"{family.__name__}-{bits}-{answer}.xml",
                          family(random.Random(bits), bits, answer == "yes").xml())
            row.append(b.ocap(command, path, expect=answer).time)
        rows.append(row)
    b.table(["Family", *(f"{bits} bits" for bits in sizes)], rows)

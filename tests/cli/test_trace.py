"""ocap trace, and ocap ltl on deterministic machines."""
import shutil
import subprocess
import unittest
from xml.etree import ElementTree

from support import ROOT, CommandTest, example

TICKET = "G freeze r. (req -> F (serve & c == r))"
LARGE = 10**30


class Traces(CommandTest):
    def test_a_log_with_times(self) -> None:
        log = example("server.csv")
        self.ocap("trace", log, "G (request -> F[0,3.5] reply)", status=0)
        done = self.ocap("trace", log, "G (request -> F[0,3.4] reply)", status=1)
        self.assertIn("at row 2 (value 1736845203, line 4): F[0,3.4] reply is false", done.stdout)

    def test_decimals_and_dates_are_constants(self) -> None:
        numbers = self.file("n.csv", "value\n20.5\n21.5\n")
        dates = self.file("d.csv", "time\n2024-12-31T23:59:59.5Z\n2025-01-01T00:00:00Z\n")
        clock = self.file("c.csv", "time\n8:59:59\n9:00:00\n")
        for log, formula in [(numbers, "c > 21.49"), (numbers, "20.51 < c"),
                             (numbers, "0.5 * (c + .5) - 1 == 10"), (dates, "c >= 2025-01-01"),
                             (dates, "2025/01/01 <= c"), (dates, "c > 2024-12-31 23:59:59.5"),
                             (dates, "c == 2025-01-01T02:00+01:00 - 3600"),
                             (clock, "c >= 9:00:00")]:
            reply = self.ask("trace", log, formula, "--positions")
            self.assertEqual(reply["positions"], [False, True], formula)
        self.refuses(["trace", dates, "c > 2025-02-30"], "no such date")
        self.refuses(["trace", dates, "c > 01/02/2025"], "looks like a date")
        self.refuses(["trace", dates, "c > 2025-01-01 10:00 +1800"], "in a zone or in a sum")
        self.refuses(["trace", clock, "c / 1.5 > 1"], "whole numbers")

    def test_a_failure_names_rows_and_registers(self) -> None:
        reply = self.ask("trace", example("tickets.csv"), "G freeze r. (req -> G c >= r)")
        frozen = {"r": {"row": "1", "value": "42"}}
        self.assertEqual(reply["causes"], [
            {"row": "1", "value": "42", "line": 3, "part": "G c >= r", "truth": False,
             "registers": frozen},
            {"row": "2", "value": "41", "line": 4, "part": "c >= r", "truth": False,
             "registers": frozen}])

    def test_positions(self) -> None:
        reply = self.ask("trace", example("tickets.csv"), TICKET, "--positions")
        self.assertEqual(reply["positions"], [False, False] + [True] * 5)
        done = self.ocap("trace", "-", "F p", "--positions", "--strict", stdin="c,p\n.5,0\n2,1\n")
        self.assertIn("row\tvalue\tholds\n0\t0.5\tyes\n1\t2\tno\n", done.stdout)
        self.refuses(["trace", example("heartbeat.xml"), "beat", "--positions"], "too many")

    def test_the_plot_marks_the_violations(self) -> None:
        self.ocap("trace", example("server.csv"), "G (request -> F[0,0.3] reply & c > 0)",
                  "--plot", "p.svg", status=1)
        labels = ElementTree.fromstring(self.read("p.svg")).itertext()
        self.assertIn("2 violations", "".join(labels))
        self.ocap("trace", example("heartbeat.xml"), "F backup", "--plot", "p.svg", status=0)
        self.assertIn("0 violations", self.read("p.svg"))

    def test_a_periodic_word(self) -> None:
        hourly = ["trace", example("timetable.csv"), "--loop", "0", "--offset", "60"]
        self.ocap(*hourly, f"G (depart -> F[{30 * LARGE},{30 * LARGE}] depart)", status=0)
        reply = self.ask(*hourly, f"G c < {60 * LARGE}")
        self.assertEqual(reply["causes"][0]["row"], str(4 * LARGE))
        self.ocap("trace", example("timetable.csv"), "G F depart", status=1)

    def test_past_operators_that_come_true_late(self) -> None:
        # No closed part of this repeats late, and no constant in it is above 20.
        halves = "(freeze r. O (c <= r - 20 & freeze s. O (q & c <= s - 20 & c < r)))"
        word = self.file("w.csv", "value,q\n0,1\n1,0\n")
        for formula, first in [("Y " * 40 + "O q", 40), ("O[7,inf] " * 6 + "q", 42),
                               ("O[9,inf] F[0,2] " * 3 + "O[20,inf] q", 41), (halves, 40)]:
            for asked, status in [(f"F G {formula}", 0), (f"G F !{formula}", 1),
                                  (f"G ({formula} <-> c >= {first})", 0)]:
                with self.subTest(asked):
                    self.ocap("trace", word, asked, "--loop", "1", "--offset", "1", status=status)

    def test_a_straight_line_program(self) -> None:
        word = example("heartbeat.xml")
        self.ocap("trace", word, "G (backup -> F[86400,86460] backup)", status=0)
        reply = self.ask("trace", word, "G (beat -> F[1,5] beat)")
        self.assertEqual(reply["causes"][0]["row"], str(365000000 * 17281 - 2))

    @unittest.skipUnless(shutil.which("xmllint"), "needs xmllint")
    def test_the_schema(self) -> None:
        broken = self.file("w.xml", self.read(example("heartbeat.xml")).replace('k="day', 'k="d'))
        for name, valid in [(example("heartbeat.xml"), True), (broken, False)]:
            done = subprocess.run(["xmllint", "--noout", "--schema", ROOT / "doc/word.xsd", name],
                                  cwd=self.folder, capture_output=True)
            self.assertEqual(done.returncode == 0, valid)

    def test_options(self) -> None:
        word = self.file("w.csv", "time,value\n1,7\n")
        self.ocap("trace", word, "--formula-file", "-", "--value", "value", stdin="c == 7",
                  status=0)
        self.refuses(["trace", word, "true"], "w.csv:1:6", "--value")
        self.refuses(["trace", word], "needs a formula")
        self.refuses(["trace", word, "true", "--offset", "1"], "--offset needs --loop")
        self.refuses(["trace", word, "true", "--loop", "-1"], "--loop")
        self.refuses(["trace", word, "true", "--value", "time", "--loop", "1"], "from 0 to 0")
        self.refuses(["trace", example("server.csv"), "F c % 2 == 0"], "formula:1:3", "decimal")

    def test_too_much_work_is_unknown(self) -> None:
        blocks = "".join(f'<block id="b{i + 1}"><use block="b{i}"/><row value="{i}"/>'
                         f'<use block="b{i}" shift="{3**i}"/></block>' for i in range(60))
        word = self.file("w.xml", f'<word><block id="b0"><row value="0"/></block>{blocks}'
                                  '<loop offset="1"><use block="b60"/></loop></word>')
        reply = self.ask("trace", word, "G freeze r. F c == 2 * r")
        self.assertEqual(reply["answer"], "unknown")
        self.assertIn("too irregular", reply["reason"])


class Machines(CommandTest):
    def test_any_formula_with_a_validated_run(self) -> None:
        model = example("sawtooth.xml")
        self.ocap("ltl", model, TICKET, "--set", f"top={LARGE}", "--witness", "run.xml", status=0)
        self.ocap("validate", model, "run.xml", status=0)
        done = self.ocap("ltl", model, "G freeze r. F c > r", "--set", f"top={3 * LARGE}", status=1)
        self.assertIn(f"at position {LARGE} (value {3 * LARGE}): F c > r is false", done.stdout)

    def test_a_late_choice_is_found(self) -> None:
        model = self.read(example("sawtooth.xml")).replace('"top > c"', '"top >= c"')
        arguments = ["ltl", self.file("m.xml", model), TICKET, "--set"]
        self.ocap(*arguments, f"top={LARGE}", status=0)
        self.refuses([*arguments, f"top={3 * LARGE}"], f"after {LARGE} steps, in state up",
                     "(line 8)", "(line 9)")

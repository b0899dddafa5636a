"""ocap a2a, and --engine a2a."""
import json

from support import CommandTest, example

STRIDES = example("strides.xml")
ENGINE = ("--engine", "a2a")


def model(transition: str, extra: str = "") -> str:
    """The transition from a to the final state f is on line 5."""
    return f"""<automaton version="1">
  <parameter name="x"/><parameter name="y"/>{extra}
  <state id="a" initial="true"/><state id="f" final="true"/>
  <transition from="a" to="a" update="+2"/>
  <transition from="a" to="f" {transition}/>
</automaton>"""


class A2aCommand(CommandTest):
    def test_formats(self) -> None:
        text = self.ocap("a2a", STRIDES, status=0).stdout
        self.assertIn("up -- _ --> (present(x), +1) and (left3(down), -1)\n", text)
        self.assertIn("seen(x) -- _,y --> (seen(x), +1)\n", text)
        shown = self.ocap("a2a", STRIDES, "--to", "json", status=0).stdout
        self.assertEqual(self.ocap("a2a", STRIDES, "--json", status=0).stdout, shown)
        automaton = json.loads(shown)
        self.assertEqual(automaton["alphabet"], ["_", "x", "y"])
        self.assertEqual(automaton["accepting"], ["seen(x)", "seen(y)"])
        self.assertIn({"from": "done", "letter": "_", "to": True}, automaton["transitions"])
        dot = self.ocap("a2a", STRIDES, "--to", "dot", status=0).stdout
        self.assertIn('[label="seen(x)", peripheries=2]', dot)
        self.assertIn('[label="□,y / +1"]', dot)

    def test_buchi_accepts_in_final_states(self) -> None:
        automaton = json.loads(self.ocap("a2a", STRIDES, "--buchi", "--json", status=0).stdout)
        self.assertEqual(automaton["accepting"], ["done", "seen(x)", "seen(y)"])
        self.ocap("a2a", STRIDES, "--buchi", "--word", "_ _ y _ _ _ x", status=1)
        self.ocap("a2a", STRIDES, "--buchi", "--target", "up", "--word", "_ x y", status=0)

    def test_names_stay_apart(self) -> None:
        clashes = '<parameter name="_"/><state id="start"/>'
        path = self.file("m.xml", model('guard="c == _"', clashes))
        automaton = json.loads(self.ocap("a2a", path, "--json", status=0).stdout)
        self.assertEqual(automaton["alphabet"], ["□", "x", "y", "_"])
        self.assertEqual(automaton["initial"], "start'")
        self.ocap("a2a", path, "--word", "□ x y □ □ _", status=0)
        self.ocap("a2a", path, "--word", "□ x y □ _", status=1)

    def test_words(self) -> None:
        self.assertEqual(self.ask("a2a", STRIDES, "--word", "_ _ y _ _ _ x"),
                         {"answer": "yes", "parameters": {"x": "4", "y": "1"}})
        self.assertEqual(self.ask("a2a", STRIDES, "--word", "_ y _ _ x"),
                         {"answer": "no", "parameters": {"x": "2", "y": "0"}})
        for word in ("_ _ y _ _ _ x x", "_ _ _ _ _ x", "y _ _ _ _ _ _ _ x", ""):
            reply = self.ask("a2a", STRIDES, "--word", word)
            self.assertEqual(reply["answer"], "no")
            self.assertIn("no parameter word", reply["notes"][0])
        self.refuses(["a2a", STRIDES, "--word", "_ _y x"], 'letter 2 of the word, "_y"', ": _ x y")

    def test_words_obey_the_assumption(self) -> None:
        path = self.file("m.xml", model('guard="c == x"', "<assume>y == 2 * x</assume>"))
        self.ocap("a2a", path, "--word", "_ _ _ x _ _ y", status=0)
        self.assertIn("excludes", self.ocap("a2a", path, "--word", "_ _ _ x y", status=1).stdout)

    def test_bound(self) -> None:
        # 2 parameters, 2 rising states and 3 falling ones: 2 * (2^3 + 1)^2 + 2 * (3 + 1).
        self.assertEqual(self.ocap("a2a", STRIDES, "--bound", status=0).stdout, "170\n")
        reply = self.ocap("a2a", STRIDES, "--bound", "--buchi", "--json", status=0).stdout
        self.assertEqual(json.loads(reply), {"bound": str(2 * (3 ** 3 + 1) ** 2)})
        path = self.file("m.xml", model("", "<assume>x >= 500 and y % 7 == 1</assume>"))
        self.assertEqual(self.ocap("a2a", path, "--bound").stdout, f"{2 * (500 + 4 * 7) + 2}\n")

    def test_usage(self) -> None:
        self.refuses(["a2a", STRIDES, "--bound", "--to", "dot"], "--to", "--bound")
        done = self.ocap("a2a", STRIDES, "--json", "--to", "dot", status=2)
        self.assertIn("exclude", done.stdout)
        self.refuses(["a2a", STRIDES, "--stats"], "--word")


class A2aEngine(CommandTest):
    def values(self, *arguments: str) -> dict[str, int]:
        reply = self.ask("reach", STRIDES, *ENGINE, *arguments)
        return {name: int(value) for name, value in reply.get("parameters", {}).items()}

    def test_witnesses(self) -> None:
        for question in (["reach"], ["buchi", "--target", "up"]):
            self.ocap(*question, STRIDES, *ENGINE, "--witness", "w.xml", status=0)
            self.ocap("validate", STRIDES, "w.xml", status=0)
        self.assertEqual(self.ask("buchi", STRIDES, *ENGINE), {"answer": "no"})

    def test_narrowing(self) -> None:
        self.assertEqual(self.values(), {"x": 4, "y": 1})
        self.assertEqual(self.values("--set", "y=1001"), {"x": 1004, "y": 1001})
        self.assertEqual(self.values("--set", "x=1001"), {})
        self.assertEqual(self.values("--assume", "x - y > 7 and y % 5 == 2"), {"x": 14, "y": 2})
        self.assertEqual(self.values("--assume", "x == 2 * y", "--set", "y=3"), {"x": 6, "y": 3})

    def test_every(self) -> None:
        self.assertEqual(self.values("--every", "--assume", "x == y + 3 and x > 3"),
                         {"x": 5, "y": 2})
        self.ocap("reach", STRIDES, *ENGINE, "--every", "--assume",
                  "x % 2 == 0 and x > y and (x - y) % 3 == 0", status=0)

    def test_guards_outside_the_fragment(self) -> None:
        for guard in ("c == 5", "c == x + y", "c % 2 == 0", "c == x + 1", "x == y", "c == 2*x"):
            path = self.file("m.xml", model(f'guard="{guard}"'))
            for command in (["reach", path, *ENGINE], ["buchi", path, *ENGINE], ["a2a", path],
                            ["a2a", path, "--bound"], ["a2a", path, "--word", "_ x y"]):
                self.refuses(command, "m.xml:5:", f'"{guard}"', "default engine")

    def test_other_refusals(self) -> None:
        path = self.file("m.xml", model('update="-1001"'))
        self.refuses(["reach", path, *ENGINE], "m.xml:5:", "-1001", "default engine")
        for option in (["--synth"], ["--minimize", "x"], ["--method", "expand"]):
            self.refuses(["reach", STRIDES, *ENGINE, *option], option[0], "default engine")
        self.refuses(["reach", STRIDES, *ENGINE, "--assume", "x == 2*y"], "x == 2*y")
        self.refuses(["reach", STRIDES, *ENGINE, "--set", "x=1000001"], "up to 1000000")

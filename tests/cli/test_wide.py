"""Updates too large to expand, through the command."""
from support import CommandTest, example

GEARS = example("gears.xml")
OUT, BACK, MARK = 1000000007, 998244353, 500
LEAST = OUT * (MARK * pow(OUT, -1, BACK) % BACK)


class Wide(CommandTest):
    def test_witness(self) -> None:
        reply = self.ask("reach", GEARS, "--witness", "run.xml")
        x = int(reply["parameters"]["x"])
        self.assertEqual((x % OUT, x % BACK), (0, MARK))
        self.ocap("validate", GEARS, "run.xml", status=0)

    def test_no_below_the_least(self) -> None:
        self.assertEqual(self.ask("reach", GEARS, "--assume", f"x < {LEAST}")["answer"], "no")

    def test_optimum(self) -> None:
        self.assertEqual(self.ask("reach", GEARS, "--minimize", "x")["parameters"]["x"], str(LEAST))

    def test_set(self) -> None:
        constraint = self.ask("reach", GEARS, "--synth")["constraint"]
        expected = f"x % {OUT * BACK} == {LEAST}"
        self.assertEqual(self.ask("reach", GEARS, "--every", "--assume", constraint)["answer"],
                         "yes")
        self.assertEqual(self.ask("reach", GEARS, "--assume", f"not ({constraint})")["answer"],
                         "no")
        self.assertEqual(self.ask("reach", GEARS, "--every", "--assume", expected)["answer"], "yes")

    def test_statistics_name_the_method_of_the_set(self) -> None:
        statistics = self.ask("reach", GEARS, "--synth", "--stats")["statistics"]
        self.assertIn("acceleration", statistics["set_method"])

    def test_ltl(self) -> None:
        model = self.file("m.xml", f"""<automaton version="1">
          <state id="req" initial="true"/><state id="serve"/>
          <transition from="req" to="req" update="+{OUT}"/><transition from="req" to="serve"/>
          <transition from="serve" to="serve" update="-{BACK}"/>
          <transition from="serve" to="req"/></automaton>""")
        self.assertEqual(self.ask("ltl", model, "F freeze r. X F (serve & c == r + 1)")["answer"],
                         "yes")
        self.assertEqual(self.ask("ltl", model, "F G (serve & c > 0)")["answer"], "no")

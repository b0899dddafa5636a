"""Inputs that one method alone would take very long over. No test here looks at the clock."""
import sys

from support import ROOT, CommandTest

sys.path.append(str(ROOT / "tests" / "bench"))
import bench_stalls  # noqa: E402
import families  # noqa: E402
import small_models  # noqa: E402


class Stalls(CommandTest):
    def set_of(self, family: str, size: int) -> str:
        xml = families.generate(family, size, "yes")
        reply = self.ask("reach", "-", "--synth", "--method", "expand", stdin=xml)
        return str(reply["constraint"])

    def test_small_models_against_explicit_search(self) -> None:
        for seed in (0, 1, 2, 7, 10, 12, 15, 17):
            command, xml = small_models.generate(seed)
            reply = self.ask(command, "-", "--synth", stdin=xml)
            self.assertIn("constraint", reply)
            self.assertEqual(small_models.fault_in(seed, reply, 3), "")

    def test_lessons_are_general(self) -> None:
        """Each of these takes hundreds of guesses if one way of generalising is lost."""
        for way, seed in (("abstraction", 100), ("pumping", 479), ("widening", 34)):
            with self.subTest(way):
                command, xml = small_models.generate(seed)
                reply = self.ask(command, "-", "--synth", "--stats", "--method", "expand",
                                 stdin=xml)
                self.assertLess(reply["statistics"]["guesses"], 200 if way == "widening" else 60)
                self.assertEqual(small_models.fault_in(seed, reply, 3), "")

    def guesses_for(self, model: families.Model, command: str = "reach") -> tuple[int, str]:
        reply = self.ask(command, "-", "--synth", "--stats", "--method", "expand",
                         stdin=model.xml())
        for x, y in ((0, 0), (40, 74), (75, 81), (200, 331), (290, 303)):
            self.assertEqual(small_models.holds(reply["constraint"], {"x": x, "y": y}),
                             small_models.has_run(command, model.xml(), {"x": x, "y": y}))
        return reply["statistics"]["guesses"], reply["constraint"]

    def test_a_limit_on_coins_gives_a_short_set(self) -> None:
        model = families.Model("x", "y")
        model.step("start", "start", 37)
        model.step("start", "pay", guard="c < x")
        model.step("pay", "pay", 10)
        model.step("pay", "goal", guard="c == y")
        self.assertLess(len(self.guesses_for(model)[1]), 600)

    def test_a_cycle_that_tests_residues_is_pumped(self) -> None:
        model = families.Model("x", "y")
        model.final = {"last"}
        model.step("start", "start", 21, "(x - 15 - c) / 2 != 1")
        model.step("start", "above", 21, "c > x")
        model.step("above", "again", 28, "c == x - 96 or c != y")
        model.step("again", "again", "reset", "c == y")
        model.step("again", "last", 28)
        model.step("last", "last")
        model.step("last", "again", 22, "c > y or c % 2 == 0")
        self.assertLess(self.guesses_for(model, "buchi")[0], 60)

    def test_a_later_part_is_solved_within_the_earlier(self) -> None:
        model = families.Model("x", "y")
        model.step("start", "start", 33)
        model.step("start", "free", guard="c < 60 and c == y")
        for update, guard in ((33, ""), (-33, ""), (1, "c == 25")):
            model.step("free", "free", update, guard)
        model.step("free", "goal", guard="c == x")
        self.assertLess(self.guesses_for(model)[0], 150)

    def test_lists_stay_lists(self) -> None:
        self.assertRegex(self.set_of("whitelist", 100), r"^(x == \d+ or ){99}x == \d+$")
        self.assertRegex(self.set_of("blacklist", 100), r"^(x != \d+ and ){99}x != \d+$")
        self.assertRegex(self.set_of("any_of", 40), r"^(x\d+ == y or ){39}x\d+ == y$")
        self.assertRegex(self.set_of("avoid", 40), r"^(x\d+ >= y and ){39}x\d+ >= y$")

    def test_a_list_of_limits_takes_a_guess_for_each(self) -> None:
        limits = families.numbered(60)
        model = families.Model(*limits, "y")
        model.step("start", "start", 1, " and ".join(f"c < {x}" for x in limits))
        model.step("start", "goal", guard="c == y")
        reply = self.ask("reach", "-", "--synth", "--stats", "--method", "expand",
                         stdin=model.xml())
        self.assertEqual(reply["constraint"], " and ".join(f"{x} >= y" for x in limits))
        self.assertLess(reply["statistics"]["guesses"], 80)

    def test_a_remainder_is_not_split_into_cases(self) -> None:
        model = families.gate(["x", "y"], "", "(c - x) % 60 == 0", "y")
        reply = self.ask("reach", "-", "--synth", stdin=model.xml())
        self.assertEqual(reply["constraint"], "(x - y) % 60 == 0")

    def test_parts_in_series_fail_together(self) -> None:
        reply = self.ask("reach", "-", "--stats", "--method", "expand",
                         stdin=families.generate("ladder", 40, "no"))
        self.assertEqual(reply["answer"], "no")
        self.assertLess(reply["statistics"]["guesses"], 15)

    def test_a_chain_of_residues_is_refuted_at_once(self) -> None:
        model = families.Model(*families.numbered(40))
        for i in range(41):
            here, after = "start" if i == 0 else f"at{i}", "goal" if i == 40 else f"at{i + 1}"
            model.step(here, f"up{i}", "reset" if i == 40 else 0)
            model.step(f"up{i}", f"up{i}", 3)
            model.step(f"up{i}", f"near{i}", 2 if i == 40 else 1)
            model.step(f"near{i}", after, guard=f"c == x{min(i, 39)}")
        reply = self.ask("reach", "-", "--stats", "--method", "expand", stdin=model.xml())
        self.assertEqual(reply["answer"], "no")
        self.assertLess(reply["statistics"].get("arithmetic_conflicts", 0), 1000)

    def test_strong_fairness(self) -> None:
        for dropped, answer in ((None, "yes"), (5, "no")):
            xml, formula = bench_stalls.fair_stages(12, dropped)
            reply = self.ask("ltl", "-", formula, "--all-runs", "--stats", stdin=xml)
            self.assertEqual(reply["answer"], answer)
            self.assertLess(reply["statistics"]["product_states"], 2000)

    def test_a_bounded_climb_has_no_infinite_run(self) -> None:
        model = families.Model("x")
        model.final = {"start"}
        for update in (10 ** 9 + 7, 10 ** 9 + 9):
            model.step("start", "back", update, "c < x")
        model.step("back", "start", -10 ** 9)
        reply = self.ask("buchi", "-", "--method", "expand", stdin=model.xml())
        self.assertEqual(reply["answer"], "no")

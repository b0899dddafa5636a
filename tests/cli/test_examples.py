"""The examples for reach and buchi answer as their comments say, and suit the schemas."""
import shutil
import subprocess
import unittest

from support import ROOT, CommandTest, example

SETS = [("reach", "buffer.xml", "cap >= 8 and cap % 2 == 1"),
        ("reach", "retry.xml", "limit >= 3 and outage > limit"),
        ("reach", "remainders.xml", "x % 105 == 23"),
        ("buchi", "bucket.xml", "size >= 7")]


class Examples(CommandTest):
    def test_each_has_the_set_that_it_states(self) -> None:
        for question, name, stated in SETS:
            with self.subTest(name):
                self.ocap(question, example(name), "--every", "--assume", stated, status=0)
                self.ocap(question, example(name), "--assume", f"not ({stated})", status=1)

    def test_each_witness_validates(self) -> None:
        for question, name, _ in SETS:
            with self.subTest(name):
                self.ocap(question, example(name), "--witness", "run.xml", status=0)
                self.ocap("validate", example(name), "run.xml", status=0)

    def conforms(self, schema: str, name: str) -> bool:
        command = ["xmllint", "--noout", "--schema", str(ROOT / "doc" / schema), name]
        return subprocess.run(command, cwd=self.folder, capture_output=True).returncode == 0

    @unittest.skipUnless(shutil.which("xmllint"), "needs xmllint")
    def test_schemas(self) -> None:
        for question, name, _ in SETS:
            with self.subTest(name):
                self.assertTrue(self.conforms("model.xsd", example(name)))
                tidied = self.ocap("export", example(name), "--to", "xml", status=0).stdout
                self.assertTrue(self.conforms("model.xsd", self.file("tidied.xml", tidied)))
                broken = self.file("broken.xml", tidied.replace(' to="', ' to="no'))
                self.assertFalse(self.conforms("model.xsd", broken))
                self.ocap(question, example(name), "--witness", "run.xml", status=0)
                self.assertTrue(self.conforms("witness.xsd", "run.xml"))

    @unittest.skipUnless(shutil.which("z3"), "needs Z3")
    def test_horn_clauses_mean_the_same_to_z3(self) -> None:
        model = self.read(example("retry.xml")).replace("outage", "ite")
        for assumption, verdict in [("ite == limit + 1", "unsat"), ("limit >= ite", "sat")]:
            narrowed = model.replace("</assume>", f" and {assumption}</assume>")
            clauses = self.ocap("export", "-", "--to", "smt2", stdin=narrowed, status=0).stdout
            done = subprocess.run(["z3", "-T:60", "-in"], input=clauses, capture_output=True,
                                  text=True)
            self.assertEqual(done.stdout.strip(), verdict)

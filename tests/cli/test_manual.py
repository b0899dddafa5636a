"""The manual's links."""
import re
import unittest

from support import ROOT


class Manual(unittest.TestCase):
    def test_links_lead_somewhere(self) -> None:
        links = [(page, target) for page in [*ROOT.glob("*.md"), *ROOT.glob("doc/*.md")]
                 for target in re.findall(r"\]\(([\w./-]+\.\w+)[#)]", page.read_text("utf-8"))]
        self.assertTrue(links)
        self.assertEqual([f"{page.name}: {target}" for page, target in links
                          if not (page.parent / target).exists()], [])

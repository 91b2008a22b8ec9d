import re
from graphlib import TopologicalSorter

from tests.support import ROOT

STATIC = ROOT / "src" / "wardplan" / "web" / "static"


def test_scripts_import_one_way_and_all_are_used():
    imports = {
        path: {
            (path.parent / name).resolve() for name in re.findall(r' from "(.+)";', path.read_text("utf-8"))
        }
        for path in STATIC.rglob("*.js")
    }
    TopologicalSorter(imports).prepare()
    assert set().union(*imports.values()) == set(imports) - {STATIC / "main.js"}

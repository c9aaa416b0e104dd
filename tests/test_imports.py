"""What import-linter's layers cannot hold: no cycle between modules, and the imports of the lower packages' tests."""

import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

TESTS = Path(__file__).parent
IMPORTED = """
import runpy, sys
sys.path[:0] = sys.argv[1:3]
for file in sys.argv[3:]:
    runpy.run_path(file)
print(*sys.modules)
"""


@pytest.mark.parametrize(("package", "above"), [("lig", {"repair", "ltfg"}), ("repair", {"ltfg"})])
def test_the_tests_of_a_package_import_nothing_above_it(package, above):
    files = [TESTS / "conftest.py", *(TESTS / package).glob("*.py")]
    command = [sys.executable, "-c", IMPORTED, TESTS.parent, TESTS, *files]
    imported = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    assert package in imported
    assert imported & above == set()


def test_no_modules_import_one_another_in_a_cycle():
    """Imports in functions and under TYPE_CHECKING count. Only a result that draws itself in a notebook may look up."""
    graph = grimp.build_graph("lig", "repair", "ltfg", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    imports["ltfg.search.results"] -= graph.find_descendants("ltfg.views.drawing")
    TopologicalSorter(imports).prepare()  # raises CycleError, with the cycle

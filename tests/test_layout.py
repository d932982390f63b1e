"""The helper stays thin: imports run one way, and a lesson loads no tool that it does not call."""

import ast
import graphlib
import subprocess
import sys
from collections import Counter

import pytest

from tests.notebooks import LESSONS, ROOT, WELCOME, code_cells, read

HELPER = {"pplab.model", "pplab.simulate", "pplab.data", "pplab.infer", "pplab.plot"}
TOOLS = {"pplab_reader", "pplab_checker", "pplab_teacher"}
MAY_IMPORT = {
    "pplab.model": set(),
    "pplab.simulate": {"pplab.model"},
    "pplab.data": {"pplab.model", "pplab._elsewhere"},
    "pplab.infer": {"pplab.model", "pplab.simulate"},
    "pplab.plot": {"pplab.model"},
    "pplab_reader": {"pplab.model", "pplab.data"},
    "pplab_checker": {"pplab", *HELPER},
    "pplab_teacher": {"pplab", *HELPER, "pplab_checker"},
}


def modules():
    """The file of each of our modules, by its name."""
    found = {}
    for root, pattern in [(ROOT, "pplab/**/*.py"), (ROOT / "tools", "**/*.py")]:
        for file in root.glob(pattern):
            name = ".".join(file.relative_to(root).with_suffix("").parts)
            found[name.removesuffix(".__init__")] = file
    return found


MODULES = modules()


def imported_by(module):
    """Those of our modules that this one imports when it runs, inside its functions too."""
    statements = ast.parse(MODULES[module].read_bytes()).body
    that_run = [s for s in statements if not ast.unparse(s).startswith("if TYPE_CHECKING:")]
    names = set()
    for node in ast.walk(ast.Module(that_run, [])):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                names.add(submodule if submodule in MODULES else node.module)
    return {name for name in names if name.startswith("pplab")}


def part_of(module):
    """A tool, or a subpackage of the helper."""
    words = module.split(".")
    return words[0] if words[0] in TOOLS else ".".join(words[:2])


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_one_way(part):
    own = [module for module in MODULES if part_of(module) == part]
    assert own
    for module in own:
        assert set(map(part_of, imported_by(module))) <= MAY_IMPORT[part] | {part}, module


def test_no_modules_import_each_other_in_a_circle():
    imports = {module: imported_by(module) for module in MODULES}
    assert set(graphlib.TopologicalSorter(imports).static_order()) == set(MODULES)


def test_a_modules_name_is_used_once():
    names = Counter(file.name for file in MODULES.values() if file.name != "__init__.py")
    assert [name for name, count in names.items() if count > 1] == []


def loaded_by(code):
    """The top-level packages that a fresh Python has loaded after running this code."""
    command = [sys.executable, "-c", f"{code}\nimport sys; print(*sys.modules)"]
    return {name.split(".")[0] for name in subprocess.check_output(command, text=True).split()}


def test_the_mathematics_loads_neither_matplotlib_nor_jupyter():
    loaded = loaded_by("import pplab; pplab.infer, pplab.compare, pplab.data")
    assert not {"matplotlib", "IPython", "ipywidgets", "pandas", *TOOLS} & loaded


def uses_of_the_helper(lesson):
    """A lesson's imports, and then each `data.name` and its like, which could load something."""
    code = "\n".join(cell.source for cell in code_cells(read(lesson)))
    nodes = list(ast.walk(ast.parse(code)))
    imports = [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    ours = [node for node in attributes if f"pplab.{ast.unparse(node.value)}" in HELPER]
    return "\n".join(map(ast.unparse, imports + ours))


def test_lesson_14_loads_the_reader_and_no_other_lesson_loads_a_tool():
    others = [WELCOME, *(lesson for lesson in LESSONS if lesson != LESSONS[14])]
    assert loaded_by("\n".join(map(uses_of_the_helper, others))) & TOOLS == set()
    assert loaded_by(uses_of_the_helper(LESSONS[14])) & TOOLS == {"pplab_reader"}

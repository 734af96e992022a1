"""The layers of docs/architecture.md."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import jostle

SOURCE = Path(jostle.__file__).parent
LAYERS = [
    r"_version|_lazy|_core|errors|base\b.*",
    r"methods(\.\w+)?",  # the registry, and what each method declares
    r"settings",
    r"engine\b.*",
    r"trip",
    r"arguments\b.*",
    r"signal\b.*",
    r"readers\b.*",
    r"storage\b.*",
    r"batch\b.*",
    r"live\b.*",
    r"plot\b.*",
    r"report\b.*",
    r"(study|journeys)\b.*",
    r"methods\.\w+\..+",
    # The last is the package itself, which loads every name on first use.
    r"reference|",
    r"demo\b.*",
    r"cli\b.*",
    r"__main__",
]
FILES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts)
    .removesuffix("__init__")
    .strip("."): path
    for path in sorted(SOURCE.rglob("*.py"))
}


def run_time_nodes(node):
    yield node
    for_types = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    for child in node.orelse if for_types else ast.iter_child_nodes(node):
        yield from run_time_nodes(child)


def imports(module, nodes=run_time_nodes):
    """Those inside functions too."""
    names = []
    for node in nodes(ast.parse(FILES[module].read_text())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            names += [n if n.partition(".")[2] in (*FILES, "_core") else node.module for n in inner]
    return {name.partition(".")[2] for name in names if name.split(".")[0] == "jostle"}


def layer(module):
    (index,) = (i for i, pattern in enumerate(LAYERS) if re.fullmatch(pattern, module))
    return index


@pytest.fixture(scope="module")
def graph():
    return {module: imports(module) for module in FILES}


def test_a_module_imports_only_from_its_own_layer_or_earlier_ones(graph):
    pairs = [(module, other) for module, others in graph.items() for other in others]
    assert len(pairs) > len(graph) == len(list(map(layer, graph)))
    assert [pair for pair in pairs if layer(pair[0]) < layer(pair[1])] == []


def test_imports_form_no_circle():
    """Those that only a type checker follows count too."""
    graph = {module: imports(module, ast.walk) for module in FILES}
    assert set(TopologicalSorter(graph).static_order()) >= set(FILES)


def test_only_a_method_imports_a_method(graph):
    inside = {module for module in FILES if re.match(r"methods\.(?!method$)", module)}
    assert {module for module in FILES.keys() - inside if graph[module] & inside} == set()


def test_few_public_modules_lie_at_the_root():
    assert len(list(SOURCE.glob("[!_]*.py"))) <= 6


def test_tests_mirror_the_package():
    tests = Path(__file__).parent
    folders = {path.parent.relative_to(tests) for path in tests.rglob("test_*.py")}
    assert {folder for folder in folders if not (SOURCE / folder).is_dir()} == {Path("cpp")}


@pytest.mark.parametrize("folder", ["readers", "batch", "storage"])
def test_a_large_package_has_few_loose_modules(folder):
    assert len(list((SOURCE / folder).glob("*.py"))) <= 12


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for path in FILES.values()
        for node in ast.parse(path.read_text()).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert [name for name, count in names.items() if count > 1] == []

"""Every command in the manual runs as it is written, or tells the reader that it needs their own files or cluster."""

import ast
import inspect
import re

import pytest

from sismo.tests.guards import manual
from sismo.tests.support import ROOT

# Too slow to run twice: each with the file that runs it, and words that are there as long as it does.
RUN_ELSEWHERE = {
    "./scripts/demo": ("tests/test_project.py", "scripts/demo"),
    "./scripts/package": ("tests/conftest.py", '"scripts" / "package"'),
    "./scripts/test": (".ci/run", "./scripts/test"),
    'pip install ".[rasterio]"': ("tests/test_packaging.py", "sismo[rasterio"),
}
NOT_COMMANDS = ("text", "csv", "json", "xml", "ini")
TEXTS = {page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8") for page in manual.PAGES}
PAGES_WITH_CODE = [page for page, text in TEXTS.items() if manual.blocks(text)]


def run_page(text, folder):
    """The shell blocks in order, each from the top of `folder`; then the Python ones, as the cells of one notebook."""
    manual.prepare_scratch(folder)
    cells = []
    for block in manual.blocks(text):
        assert block.language in ("sh", "python", *NOT_COMMANDS), f"Label this block sh, python or text:\n{block.code}"
        if block.language == "python" and not block.marked:
            cells.append(block.code)
        elif block.language == "sh" and not block.marked:
            commands = [command for command in block.commands if command not in RUN_ELSEWHERE]
            for command in commands:  # these would change the tests' environment, or reach out of it
                assert not re.search(r"\b(pip3?|apt|apt-get|sudo|dask)\s", command), f"Mark or list: {command}"
            manual.run_shell(commands, folder)
            for _, parameters in filter(None, map(manual.algorithm_call, commands)):
                for name, value in parameters.items():
                    if re.match(r"(\w+:)?(OUTPUT|REPORT)", name):
                        assert any(folder.rglob(value)), f"{name}={value} was not written"
    if cells:
        manual.run_python("\n".join(cells), folder)


def check_names(text, registry):
    """For marked blocks this is the only check. Others need it too: qgis_process ignores an unknown parameter."""
    for block in manual.blocks(text):
        if block.language == "sh":
            for call in filter(None, map(manual.algorithm_call, block.commands)):
                check_algorithm_call(*call, registry)
    cells = [block.code for block in manual.blocks(text) if block.language == "python"]
    check_python_calls(ast.parse("\n".join(cells)))


def check_algorithm_call(name, parameters, registry):
    algorithm = registry.algorithmById(name)
    assert algorithm is not None, f"There is no algorithm {name}"
    definitions = {each.name(): each for each in algorithm.parameterDefinitions()}
    for key, value in parameters.items():
        assert key in definitions, f"{name} has no parameter {key}"
        if definitions[key].type() == "enum":
            assert value in definitions[key].options(), f"{key} has no choice {value}"


def check_python_calls(tree):
    """What is imported from Sismo exists, and takes the arguments that it is called with."""
    imported = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "sismo":
            module = __import__(node.module, fromlist=[alias.name for alias in node.names])
            imported |= {alias.asname or alias.name: getattr(module, alias.name) for alias in node.names}
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and inspect.isfunction(function := imported.get(getattr(node.func, "id", None))):
            inspect.signature(function).bind_partial(
                *node.args, **{each.arg: None for each in node.keywords if each.arg}
            )


@pytest.mark.parametrize("page", PAGES_WITH_CODE)
def test_the_unmarked_blocks_run(page, tmp_path):
    run_page(TEXTS[page], tmp_path)


@pytest.mark.parametrize("page", PAGES_WITH_CODE)
def test_every_block_uses_names_that_exist(qgis, page):
    check_names(TEXTS[page], qgis.processingRegistry())


@pytest.mark.parametrize("command", RUN_ELSEWHERE)
def test_a_command_left_to_another_test_is_in_the_manual_and_in_that_test(command):
    path, words = RUN_ELSEWHERE[command]
    assert any(command in block.commands for text in TEXTS.values() for block in manual.blocks(text))
    assert words in (ROOT / path).read_text()


def test_every_script_that_the_text_names_exists():
    named = {name for text in TEXTS.values() for name in re.findall(r"\bscripts/\w+(?:\.\w+)?", text)}
    assert "scripts/package" in named and [name for name in named if not (ROOT / name).is_file()] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("```sh\ncat absent.csv\ntrue\n```", "absent.csv"),
        ("1. In a list:\n\n   ```python\n   open('absent.csv')\n   ```", "FileNotFoundError"),
        ("```bash\ntrue\n```", "Label this block"),
        ("```sh\npip --version\n```", "Mark or list"),
    ],
)
def test_a_planted_failure_is_caught(tmp_path, text, message):
    with pytest.raises(AssertionError, match=message):
        run_page(text, tmp_path)


@pytest.mark.parametrize(
    ("language", "code", "message"),
    [
        ("sh", "qgis_process run sismo:shakemap -- INPUT=a.csv", "no algorithm"),
        ("sh", "qgis_process run sismo:shakingmap -- INPUT=a.csv \\\n COLUMN=pga_gal", "no parameter COLUMN"),
        ("sh", "qgis_process run sismo:shakingmap -- METHOD=nearest", "no choice nearest"),
        ("python", "from sismo.core.notebook import write_map", "write_map"),
        ("python", "from sismo.core.notebook import write_shaking_map\nwrite_shaking_map(cell_m=1)", "cell_m"),
    ],
)
def test_a_marked_block_is_not_run_but_a_wrong_name_in_it_is_caught(qgis, tmp_path, language, code, message):
    text = f"```{language}\n{manual.MARK}files.\n{code}\n```"
    run_page(text, tmp_path)
    with pytest.raises((AssertionError, AttributeError, TypeError), match=message):
        check_names(text, qgis.processingRegistry())

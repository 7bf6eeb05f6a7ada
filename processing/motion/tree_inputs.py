"""A logic tree's table, whose rows may name files that lie beside it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...core.files.tables import Table
from ...core.motion.registry import model_file
from ..framework.run import Run
from ..inputs.layers import read_source


def read_logic_tree(run: Run, expected: Sequence[str]) -> Table | None:
    """A model's file is sought from the working folder and then from the tree's. No output may replace it."""
    if not run.given("LOGIC_TREE"):
        return None
    before = set(run.input_files)
    table = read_source(run, "LOGIC_TREE", expected).table
    folders = [path.parent for path in sorted(run.input_files - before) or sorted(before)]

    def located(cell: object) -> object:
        if not (isinstance(cell, str) and (file := model_file(cell))):
            return cell
        path = next((each for each in (file[0], *(folder / file[0] for folder in folders)) if each.exists()), file[0])
        run.input_files.add(path.resolve())
        return f"{path}{file[1]}"

    column = table.find("gmpe", "model")
    rows = [[located(cell) if name == column else cell for name, cell in zip(table.columns, row)] for row in table.rows]
    return replace(table, rows=rows)

"""The rules of docs/architecture.md on what may import what, checked on source text without running it.

A tree is a dictionary from a path, such as "core/site/noise.py", to its source. A module is its path as a tuple of
names, with a package ending in "__init__". Each rule yields one line for each breach.
"""

import ast
from graphlib import CycleError, TopologicalSorter

SUBJECTS = ("motion", "records", "learning", "shaking", "site", "hazard", "seismicity", "slopes")
SHARED_FOLDERS = {
    "core": ("files", "geometry", "compute"),
    "reports": ("maps",),
    "notebook": (),
    "processing": ("framework", "inputs", "outputs", "geography", "layouts", "cards"),
}
# These gather the subjects, so they may import any, and no subject may import them.
GATHERERS = (("core", "notebook"), ("notebook", "__init__"), ("processing", "provider"), ("processing", "models"))
MAY_IMPORT = {
    "core": ("core",),
    "reports": ("reports", "core"),
    "notebook": ("notebook", "reports", "core"),
    "processing": ("processing", "reports", "core"),
    "plugin": ("plugin", "processing", "core.language", "core.errors"),
}
# An absolute "processing" is QGIS's own. rasterio brings a second GDAL, which can crash QGIS.
QGIS_QT_GDAL = {"qgis", "processing", "PyQt5", "PyQt6", "PySide2", "PySide6", "sip", "osgeo", "gdal", "ogr", "osr"}
MATPLOTLIB = {"matplotlib", "mpl_toolkits", "pylab"}
NEVER_IMPORTS = {
    "core": QGIS_QT_GDAL | MATPLOTLIB,
    "reports": QGIS_QT_GDAL,
    "notebook": QGIS_QT_GDAL,
    "processing": MATPLOTLIB | {"rasterio"},
    "plugin": MATPLOTLIB | {"rasterio"},
}
INSTALLED_BY_PIP = ("core", "reports", "notebook")


def read_tree(root):
    paths = (path for floor in MAY_IMPORT for path in sorted((root / floor).rglob("*.py")))
    return {path.relative_to(root).as_posix(): path.read_text(encoding="utf-8") for path in paths}


class Imports:
    """Every import of a tree, wherever it stands: at the top, in a function or under TYPE_CHECKING."""

    def __init__(self, tree):
        sources = {tuple(path.removesuffix(".py").split("/")): source for path, source in tree.items()}
        self.modules = set(sources)
        self.inner, self.outer = [], []  # (place, module, imported module) and (place, module, package's name)
        for module, source in sources.items():
            for node in ast.walk(ast.parse(source)):
                for name in _imported_names(node, module):
                    place = f"{'/'.join(module)}.py:{node.lineno}"
                    if name[0] == "sismo":
                        self.inner.append((place, module, self._module_of(name[1:])))
                    else:
                        self.outer.append((place, module, name[0]))

    def _module_of(self, name):
        """The module that is, or that defines, a name. One that the tree lacks is judged by its name."""
        candidates = (name, (*name, "__init__"), name[:-1], (*name[:-1], "__init__"))
        return next((each for each in candidates if each in self.modules), name or ("__init__",))


def _imported_names(node, module):
    if isinstance(node, ast.Import):
        return [tuple(alias.name.split(".")) for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        package = ("sismo", *module)[: -node.level] if node.level else ()
        parent = (*package, *(node.module.split(".") if node.module else ()))
        return [(*parent, alias.name) for alias in node.names]
    if isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant):
        function = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
        if function in ("import_optional", "import_module", "__import__"):
            return [tuple(node.args[0].value.split("."))]
    return []


def floors(imports):
    for place, module, target in imports.inner:
        if not {target[0], ".".join(target[:2])} & set(MAY_IMPORT[module[0]]):
            yield f"{place}: {module[0]} may not import {'.'.join(target)}"


def outside_packages(imports):
    for place, module, package in imports.outer:
        if package in NEVER_IMPORTS[module[0]]:
            yield f"{place}: {module[0]} may not import {package}"


def subject_order(imports):
    for place, module, target in imports.inner:
        if _rank(target) > _rank(module):
            yield f"{place}: {'.'.join(target)} comes later in the order: shared code, {', '.join(SUBJECTS)}"


def _rank(module):
    if module[0] == "plugin" or module[:2] in GATHERERS:
        return len(SUBJECTS)
    return next((rank for rank, subject in enumerate(SUBJECTS) if module[1:2] == (subject,)), -1)


def files_without_geometry(imports):
    for place, module, target in imports.inner:
        if module[:2] == ("core", "files") and target[:2] == ("core", "geometry"):
            yield f"{place}: core.files may not import core.geometry, which reads positions from its tables"


def circles(imports):
    needs = {module: set() for module in sorted(imports.modules)}
    for _, module, target in imports.inner:
        # An import also runs the packages above its target, except those that the importer is already inside.
        entered = {(*target[:end], "__init__") for end in range(1, len(target)) if target[:end] != module[:end]}
        needs[module] |= {target, *entered} - {module}
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        yield "circle: " + " imports ".join(".".join(module) for module in reversed(error.args[1]))


def folders(imports):
    for floor, folder in sorted({module[:2] for module in imports.modules if len(module) > 2}):
        known = floor == "plugin" or folder in (*SUBJECTS, *SHARED_FOLDERS[floor]) or (floor, folder) in GATHERERS
        if not known:
            yield f"{floor}/{folder} is neither a subject nor a shared folder"


RULES = (floors, outside_packages, subject_order, files_without_geometry, circles, folders)


def packaging(imports, listed):
    """`listed` is the packages of pyproject.toml. pip leaves any other out, and says nothing."""
    found = {".".join(("sismo", *module[:-1])) for module in imports.modules if module[0] in INSTALLED_BY_PIP}
    yield from (f"pyproject.toml lacks {name}" for name in sorted(found - set(listed)))
    yield from (f"pyproject.toml should not list {name}" for name in sorted(set(listed) - found - {"sismo"}))

"""Finding a ground-motion model from text such as ``morales2009 damping=10``."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError, Warn, ignore, listing
from ..files.packed_paths import file_or_member
from ..language import tr
from .adjusted import COEFFICIENTS, Adjustments, adjusted
from .between_periods import interpolates_coefficients
from .fitted import FittedModel
from .model import GroundMotionModel
from .models.abrahamson2014 import Abrahamson2014
from .models.abrahamson2015 import Abrahamson2015
from .models.abrahamson2020 import Abrahamson2020
from .models.akkar2010 import Akkar2010
from .models.akkar2014 import Akkar2014
from .models.akkar_cagnan2010 import AkkarCagnan2010
from .models.arroyo2010 import Arroyo2010
from .models.atkinson2003 import Atkinson2003
from .models.atkinson2006 import Atkinson2006
from .models.bindi2014 import Bindi2014
from .models.boore2008 import Boore2008
from .models.boore2014 import Boore2014
from .models.bufaliza1984 import Bufaliza1984
from .models.campbell2003 import Campbell2003
from .models.campbell2008 import Campbell2008
from .models.campbell2014 import Campbell2014
from .models.cauzzi2008 import Cauzzi2008
from .models.cauzzi2014 import Cauzzi2014
from .models.chiou2008 import Chiou2008
from .models.chiou2014 import Chiou2014
from .models.faccioli2010 import Faccioli2010
from .models.garcia2005 import Garcia2005
from .models.idini2017 import Idini2017
from .models.jaimes2020 import Jaimes2020
from .models.kuehn2020 import Kuehn2020
from .models.lin2008 import Lin2008
from .models.montalva2017 import Montalva2017
from .models.morales2009 import Morales2009
from .models.parker2020 import Parker2020
from .models.pezeshk2011 import Pezeshk2011
from .models.sadigh1997 import Sadigh1997
from .models.toro2002 import Toro2002
from .models.youngs1997 import Youngs1997
from .models.zhao2006 import Zhao2006
from .openquake_options import Flat, flattened, modified
from .option_text import Kind, checked_options, read_options
from .region_kinds import CRUSTAL, INTERFACE, SLAB, region_kinds
from .table_formats.crisis import read_crisis_table
from .table_formats.hdf5 import read_hdf5_table
from .table_formats.plain import read_plain_table
from .tabulated import TableModel

MODELS = {
    model.id: model
    for model in (
        Abrahamson2014,
        Abrahamson2015,
        Abrahamson2020,
        Akkar2010,
        Akkar2014,
        AkkarCagnan2010,
        Arroyo2010,
        Atkinson2003,
        Atkinson2006,
        Bindi2014,
        Boore2008,
        Boore2014,
        Bufaliza1984,
        Campbell2003,
        Pezeshk2011,
        Campbell2008,
        Campbell2014,
        Cauzzi2008,
        Cauzzi2014,
        Chiou2008,
        Chiou2014,
        Faccioli2010,
        Garcia2005,
        Idini2017,
        Jaimes2020,
        Kuehn2020,
        Lin2008,
        Montalva2017,
        Morales2009,
        Parker2020,
        Sadigh1997,
        Toro2002,
        Youngs1997,
        Zhao2006,
    )
}
_ALIASES = {"moralesesteban2009": "morales2009"}
#: OpenQuake's class names, in lower case, each with its model and the options that make it so.
_CLASSES = {name.lower(): (kind, options) for kind in MODELS.values() for name, options in kind.OPENQUAKE.items()}
_TYPES = {CRUSTAL: "crustal", INTERFACE: "interface", SLAB: "inslab"}
_TABLE_READERS = {
    ".atn": read_crisis_table,
    **dict.fromkeys((".csv", ".txt", ".tsv", ".xlsx"), read_plain_table),
    **dict.fromkeys((".hdf5", ".h5"), read_hdf5_table),
}
FILE_SUFFIXES = (".json", *_TABLE_READERS)
_UNITS = {"cm/s2": "gal", "cm/s²": "gal", "cm/s/s": "gal", "m/s²": "m/s2"}


def find_model(text: str, region: str = "", warn: Warn = ignore) -> GroundMotionModel:
    """From an id, one of OpenQuake's class names or a file, followed by options.

    The tectonic `region` settles which `type` of earthquake a model is for, unless `text` does.
    """
    if file := model_file(text):
        return _from_file(*file, warn)
    name, *rest = re.split(r"[\s,;]+", text.strip(), maxsplit=1)
    name = name.strip("[]")
    if kind := MODELS.get(_ALIASES.get(name.lower(), name.lower())):
        given, adjustments = read_options("".join(rest).lower())
        options = checked_options(kind, given)
        if "type" in kind.OPTIONS and "type" not in options:
            options["type"] = _type_for(kind, region, warn)
        return adjusted(kind(**options), adjustments)
    if name.lower() in _CLASSES:
        given, adjustments = read_options("".join(rest))
        return adjusted(_from_class(name, given), adjustments)
    raise InputError(
        tr(
            "“{name}” is not a ground-motion model. Choose a file with a table or a fitted law, the name of a model in "
            "OpenQuake, or one of: {models}."
        ).format(name=name, models=listing(MODELS, len(MODELS)))
    )


def find_openquake_model(name: str, options: Mapping[str, object], folder: Path | None = None) -> GroundMotionModel:
    """A branch of OpenQuake's ground-motion tree. Its text gives the same model back in any region."""
    model = _from_branch(name.strip().strip("[]"), flattened(options), folder)
    return adjusted(model, Adjustments(switches=frozenset([COEFFICIENTS] * interpolates_coefficients(model))))


def model_file(text: str) -> tuple[Path, str] | None:
    """The file that the text of a model names, if any, and the options after it."""
    suffixes = "|".join(suffix[1:] for suffix in FILE_SUFFIXES)
    found = re.fullmatch(
        rf"[\"']?(.+?\.(?:{suffixes}))[\"']?([\s,;]+(?:\w+\s*=.*|[\w?]+))?", text.strip(), re.IGNORECASE
    )
    return (Path(found[1]), found[2] or "") if found else None


def _from_file(path: Path, settings: str, warn: Warn = ignore) -> GroundMotionModel:
    given, adjustments = read_options(settings)
    if path.suffix.lower() == ".json":
        return adjusted(FittedModel(path, **checked_options(FittedModel, given)), adjustments)
    options = checked_options(
        TableModel, {name: _UNITS.get(value.lower(), value.lower()) for name, value in given.items()}
    )
    table = _TABLE_READERS[path.suffix.lower()](file_or_member(path.absolute()), options.get("unit", ""), warn)
    return adjusted(TableModel(table, **options), adjustments)


def _table_path(options: Flat, folder: Path | None) -> Path:
    """The file of a ``GMPETable``. The reader of a job has already found it, within the job's folder."""
    if set(options) != {("gmpe_table",)}:
        raise InputError(tr("GMPETable takes a gmpe_table, and nothing else."))
    path = ((folder or Path()) / options["gmpe_table",]).resolve()
    if _TABLE_READERS.get(path.suffix.lower()) is not read_hdf5_table:
        raise InputError(tr("The gmpe_table {name} must be an .hdf5 file.").format(name=options["gmpe_table",]))
    return path


def _from_branch(name: str, options: Flat, folder: Path | None) -> GroundMotionModel:
    if name == "ModifiableGMPE":
        inner, inner_options, adjustments = modified(options)
        return adjusted(_from_branch(inner, inner_options, folder), adjustments)
    if name == "GMPETable":
        return _from_file(_table_path(options, folder), "")
    if name.lower() not in _CLASSES:
        raise InputError(
            tr("Sismo lacks the ground-motion model {name}. Use another, or give it as a table.").format(name=name)
        )
    return _from_class(name, {".".join(keys): value for keys, value in options.items()})


def _from_class(name: str, given: Mapping[str, str]) -> GroundMotionModel:
    """Options may be spelt as OpenQuake does or as we do."""
    kind, implied = _CLASSES[name.lower()]
    ours = {option: value for option, value in given.items() if value in kind.OPTIONS.get(option, ())}
    theirs = kind.options_from_openquake({option: value for option, value in given.items() if option not in ours})
    return adjusted(kind(**{**implied, **checked_options(kind, theirs), **ours}), Adjustments(fixed_type=True))


def _type_for(kind: Kind, region: str, warn: Warn) -> str:
    types = [_TYPES[each] for each in region_kinds(region)]
    chosen = next((each for each in types if each in kind.OPTIONS["type"]), kind.OPTIONS["type"][0])
    if types == [chosen]:
        return chosen
    if chosen == "interface" and "crustal" not in kind.OPTIONS["type"]:
        message = tr("{model} was used for interface earthquakes. For the slab, give it the option type=inslab.")
    else:
        message = tr("{model} was used with type={chosen}. For other earthquakes, give it the option type={others}.")
    others = "|".join(each for each in kind.OPTIONS["type"] if each != chosen)
    warn(message.format(model=kind.id, chosen=chosen, others=others))
    return chosen

"""The options of a model in OpenQuake's logic trees, and the modifiers of its ``ModifiableGMPE``."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from ..errors import InputError, listing
from ..language import tr
from .adjusted import Adjustments

_MODIFIERS = {
    f"set_scale_{what}_{how}": option
    for what, option in (("median", "median_factor"), ("total_sigma", "sigma_factor"))
    for how in ("scalar", "vector")
}
_SITE_TERM = "nrcan15_site_term"
_TOKEN = re.compile(r"""(?:"[^"]*"|'[^']*'|\[[^\]]*\]|[^{}=,"'\[])+|[{}=,]""")
_DEEPEST = 8
#: Keys, split at their dots, and their values. An empty table has the value "".
Flat = dict[tuple[str, ...], str]


def flattened(options: Mapping[str, object], start: tuple[str, ...] = ()) -> Flat:
    """Tables may come as mappings, as dotted keys, or as TOML's text ``{name = value, …}``."""
    flat: Flat = {}
    for name, value in options.items():
        keys = (*start, *_keys(name))
        if len(keys) > 3 * _DEEPEST:
            raise InputError(tr("The options of a ground-motion model are nested too deeply."))
        if isinstance(value, Mapping):
            flat |= flattened(value, keys) or {keys: ""}
        elif str(value).strip().startswith("{"):
            flat |= dict(_inline(str(value), keys))
        else:
            flat[keys] = str(value).strip().strip("\"'")
    return flat


def _keys(name: str) -> list[str]:
    return [part.strip().strip("\"'") for part in re.findall(r"""(?:"[^"]*"|'[^']*'|\([^)]*\)|[^.])+""", name) or [""]]


def _inline(text: str, keys: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    words = [word.strip() for word in _TOKEN.findall(text) if word.strip()]
    if words.count("{") != words.count("}") or words.count("{") > _DEEPEST:
        raise InputError(tr("The option “{text}” cannot be read. Check its braces.").format(text=text))
    tables = [keys]
    for before, word, after in zip(["", *words], words, [*words[1:], ""]):
        if word == "{":
            tables.append(keys)
        elif word == "}":
            if before == "{":
                yield keys, ""
            del tables[max(1, len(tables) - 1) :]
        elif after == "=":
            keys = (*tables[-1], *_keys(word))
        elif word not in "=,":
            yield keys, word.strip("\"'")


def modified(options: Flat) -> tuple[str, Flat, Adjustments]:
    """The class that a ``ModifiableGMPE`` wraps, the options of that class, and what is done to it."""
    names = {keys[1] for keys in options if keys[0] == "gmpe" and len(keys) > 1}
    if len(names) != 1:
        raise InputError(tr("A ModifiableGMPE must name one model, as in gmpe.AkkarEtAlRjb2014 = {}."))
    modifiers = dict.fromkeys(keys[0] for keys in options if keys[0] != "gmpe")
    if unknown := [name for name in modifiers if name not in (*_MODIFIERS, _SITE_TERM)]:
        raise InputError(
            tr("Sismo lacks these modifiers of ModifiableGMPE: {unknown}. It has: {known}.").format(
                unknown=listing(unknown), known=listing((*_MODIFIERS, _SITE_TERM))
            )
        )
    adjustments = Adjustments()
    for name in modifiers:
        given = {keys[1:]: value for keys, value in options.items() if keys[0] == name and value}
        if name != _SITE_TERM:
            adjustments *= Adjustments.read({_MODIFIERS[name]: _factor_text(name, given)})
        elif given in ({}, {("kind",): "base"}):
            adjustments *= Adjustments.read({"site_term": "nrcan15"})
        else:
            raise InputError(tr("Of nrcan15_site_term, Sismo has only kind = 'base'."))
    return (
        names.pop(),
        {keys[2:]: value for keys, value in options.items() if keys[0] == "gmpe" and keys[2:]},
        adjustments,
    )


def _factor_text(modifier: str, given: Flat) -> str:
    length = 1 if modifier.endswith("scalar") else 2
    if not given or any(len(keys) != length or keys[0] != "scaling_factor" for keys in given):
        raise InputError(tr("{modifier} takes a scaling_factor, and nothing else.").format(modifier=modifier))
    if length == 1:
        return given["scaling_factor",]
    return "/".join(f"{re.sub('^sa|[()]', '', keys[1].lower())}:{value}" for keys, value in given.items())

"""How the dialog lists the ground-motion models: by kind of earthquake, then by region, the newest first."""

from __future__ import annotations

from ...core.language import tr


def model_labels() -> dict[str, str]:
    """The regions are those of docs/ground-motion.md. A model's year is that of its id."""
    crust, stable, both = tr("Crustal"), tr("Stable crust"), tr("Subduction (interface or slab)")
    world, europe, east = tr("worldwide"), tr("Europe and Middle East"), tr("eastern North America")
    east_rock, mexico_rock = tr("eastern North America, rock"), tr("Mexico, rock")
    interface, slab = tr("Subduction interface"), tr("Subduction slab")
    models = {
        "abrahamson2014": (crust, world, "Abrahamson et al."),
        "boore2014": (crust, world, "Boore et al."),
        "campbell2014": (crust, world, "Campbell & Bozorgnia"),
        "cauzzi2014": (crust, world, "Cauzzi et al."),
        "chiou2014": (crust, world, "Chiou & Youngs"),
        "faccioli2010": (crust, world, "Faccioli et al."),
        "boore2008": (crust, world, "Boore & Atkinson"),
        "campbell2008": (crust, world, "Campbell & Bozorgnia"),
        "cauzzi2008": (crust, world, "Cauzzi & Faccioli"),
        "chiou2008": (crust, world, "Chiou & Youngs"),
        "akkar2014": (crust, europe, "Akkar et al."),
        "bindi2014": (crust, europe, "Bindi et al."),
        "akkar2010": (crust, europe, "Akkar & Bommer"),
        "morales2009": (crust, tr("Europe, no PGA"), "Morales Esteban"),
        "akkar_cagnan2010": (crust, tr("Turkey"), "Akkar & Çağnan"),
        "sadigh1997": (crust, "California", "Sadigh et al."),
        "pezeshk2011": (stable, east_rock, "Pezeshk et al."),
        "atkinson2006": (stable, east, "Atkinson & Boore"),
        "campbell2003": (stable, east_rock, "Campbell"),
        "toro2002": (stable, tr("central North America, rock"), "Toro"),
        "abrahamson2020": (both, world, "Abrahamson & Gülerce"),
        "kuehn2020": (both, world, "Kuehn et al."),
        "parker2020": (both, world, "Parker et al."),
        "abrahamson2015": (both, world, "Abrahamson et al. (BC Hydro)"),
        "atkinson2003": (both, world, "Atkinson & Boore"),
        "youngs1997": (both, world, "Youngs et al."),
        "idini2017": (both, "Chile", "Idini et al."),
        "montalva2017": (both, "Chile", "Montalva et al."),
        "lin2008": (both, tr("Taiwan"), "Lin & Lee"),
        "arroyo2010": (interface, mexico_rock, "Arroyo et al."),
        "jaimes2020": (slab, mexico_rock, "Jaimes & García-Soto"),
        "garcia2005": (slab, mexico_rock, "García et al."),
        "zhao2006": (tr("Subduction or crustal"), tr("Japan"), "Zhao et al."),
        "bufaliza1984": (tr("Any earthquake"), tr("Mexico, beyond 100 km"), "Bufaliza"),
    }
    return {name: f"{authors} {name[-4:]} · {kind} · {region}" for name, (kind, region, authors) in models.items()}

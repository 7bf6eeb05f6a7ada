"""The words by which the toolbox finds each algorithm and model, in both languages whichever is in use."""

from __future__ import annotations

import unicodedata

_ALL = "earthquake, seismic, seismology, sismo, sísmico, sísmica, terremoto, temblor, sismología"
_RECORDS = "records, accelerogram, strong motion, waveform, registros, acelerogramas, movimiento fuerte"
_SHAKING = (
    "ShakeMap, shaking map, ground motion, PGA, PGV, mapa de intensidades, mapa de sacudida, "
    "mapa de aceleraciones, aceleración máxima del suelo, velocidad máxima del suelo"
)
_NETWORK = "stations, network, accelerograph, estaciones, red acelerográfica"
_INTENSITY = "intensity, MMI, Mercalli, EMS, macroseismic, intensidad macrosísmica"
_SITE = "site response, site effects, microzonation, soil, efectos de sitio, microzonificación, suelo, clase de sitio"
_HV = (
    "HVSR, H/V, HV, Nakamura, ambient noise, microtremor, fundamental frequency, site period, cociente espectral, "
    "ruido ambiental, vibración ambiental, microtremores, cociente H/V, razón espectral, periodo del sitio, "
    "periodo fundamental, período dominante"
)
_LAWS = "GMPE, GMM, ground-motion model, attenuation law, ley de atenuación, leyes de atenuación"
_NEURAL = "neural network, machine learning, ANN, red neuronal, redes neuronales, aprendizaje automático"
_CATALOGUE = "catalogue, catalog, seismicity, epicentres, epicenters, catálogo, sismicidad, epicentros"
_RECURRENCE = "Gutenberg-Richter, b-value, recurrence, rate, valor b, recurrencia, tasa"
_HAZARD = (
    "PSHA, probabilistic seismic hazard, return period, peligro sísmico probabilista, amenaza sísmica, "
    "peligrosidad sísmica, periodo de retorno, período de retorno"
)
_SOURCES = "source model, zones, faults, fuentes, zona sismogénica, zonas sismogénicas, fallas"
_SPECTRA = "response spectrum, response spectra, espectro de respuesta, espectros de respuesta, aceleración espectral"
_UNIFORM = "UHS, uniform hazard spectrum, espectro de peligro uniforme"
_SELECTION = "record selection, scaling, time history, selección de registros, escalamiento"
_EXPOSURE = "exposure, population, facilities, impact, PAGER, exposición, población, instalaciones, impacto"
_SLOPES = (
    "slope stability, landslide, factor of safety, Newmark, pseudostatic, estabilidad de taludes, talud, laderas, "
    "deslizamiento, factor de seguridad, aceleración crítica"
)
_TAGS = {
    "recordmeasures": (_RECORDS, "PGA, PGV, Arias, duration, miniSEED, SAC, ASA, parámetros de registros, duración"),
    "responsespectra": (_RECORDS, _SPECTRA, "RotD50, PSA, damping, amortiguamiento"),
    "localmagnitude": (_RECORDS, "local magnitude, ML, Richter, Wood-Anderson, magnitud local"),
    "selectrecords": (_RECORDS, _SELECTION, "target spectrum, espectro objetivo"),
    "importstations": (_NETWORK, "import, ShakeMap, stationlist, flatfile, DYFI, importar"),
    "importshakemap": (_SHAKING, "import, USGS, grid.xml, importar"),
    "fitnetwork": (_NETWORK, "fit, station terms, regression, ajustar, regresión"),
    "completenetwork": (_NETWORK, "complete, silent, missing, estimate, completar, faltantes, estimar"),
    "shakingmap": (
        _SHAKING,
        _NETWORK,
        "kriging, IDW, interpolation, contours, interpolación, isoaceleraciones, isolíneas, zona geotécnica, "
        "zonas geotécnicas, punto de control, validación cruzada, valor atípico",
    ),
    "exposure": (_EXPOSURE, _INTENSITY, "ShakeMap"),
    "eventmap": (
        _SHAKING,
        _INTENSITY,
        "event, GMPE, rupture, felt reports, mapa del evento, ruptura, reporte de percepción",
    ),
    "intensitymap": (_INTENSITY, "GMICE, isoseismal, ShakeMap, isosistas"),
    "hvratio": (_SITE, _HV, "SESAME, Geopsy"),
    "spectralratio": (
        _SITE,
        "SSR, standard spectral ratio, transfer function, función de transferencia, cociente espectral, "
        "razón espectral",
    ),
    "soilspectra": (_SITE, _SPECTRA, "amplification, surface, amplificación, superficie"),
    "amplificationmap": (_SITE, "amplification, site period, HVSR, amplificación, isoperiodos, zonas geotécnicas"),
    "vs30fromslope": (_SITE, "Vs30, DEM, topographic slope, NEHRP, Wald, MDE, pendiente topográfica"),
    "fitattenuation": (_LAWS, "fit, regression, flatfile, ajustar, regresión"),
    "trainneural": (_NEURAL, "train, GMPE, cross-validation, entrenar, validación cruzada"),
    "predictneural": (_NEURAL, "predict, GMPE, predecir, predicción"),
    "scenario": (
        _LAWS,
        _SHAKING,
        "scenario, deterministic, DSHA, escenario, peligro sísmico determinista, falla de rumbo, buzamiento, "
        "interplaca, intraplaca",
    ),
    "importcatalogue": (_CATALOGUE, "import, Mw, QuakeML, USGS, ISC, SSN, IGN, importar, homogeneizar"),
    "decluster": (
        _CATALOGUE,
        "declustering, aftershocks, main shocks, Gardner-Knopoff, eliminar réplicas, desagrupar, sismo principal, "
        "precursores",
    ),
    "completeness": (_CATALOGUE, "completeness, Mc, Stepp, años de completitud, magnitud de completitud"),
    "zonerecurrence": (_CATALOGUE, _RECURRENCE, _SOURCES, "Weichert, Mmax, PSHA"),
    "smoothseismicity": (_CATALOGUE, _RECURRENCE, "smoothed, gridded, kernel, Frankel, PSHA, suavizada"),
    "seismicitypatterns": (_CATALOGUE, "patterns, clusters, b-value, time series, patrones, valor b, series"),
    "createsources": (
        _SOURCES,
        "PSHA, create, new, draw, digitise, digitize, crear, nueva, dibujar, peligro sísmico, tasa de deslizamiento",
    ),
    "importsources": (_SOURCES, "PSHA, import, OpenQuake, NRML, GEM, importar, peligro sísmico"),
    "hazardjob": (_HAZARD, "OpenQuake, NRML, job.ini, GEM, published, logic tree, publicado, cálculo, árbol lógico"),
    "hazardcurves": (
        _HAZARD,
        _UNIFORM,
        "curves, exceedance, logic tree, curva de peligro sísmico, curvas, excedencia, árbol lógico",
    ),
    "hazardmap": (_HAZARD, "map, PGA, zoning, logic tree, mapa de peligro sísmico, zonificación, árbol lógico"),
    "disaggregation": (_HAZARD, "disaggregation, deaggregation, epsilon, desagregación"),
    "conditionalspectrum": (
        _HAZARD,
        "CMS, conditional mean spectrum, espectro condicional, espectro medio, condicionado",
    ),
    "codespectrum": (
        "design spectrum, building code, Eurocode 8, EC8, ASCE 7, NCSE-02, NSR-10, NCh433, E.030, NTC",
        "espectro de diseño, norma sismorresistente, reglamento, Eurocódigo",
    ),
    "slopestability": (_SLOPES, "infinite slope, DEM, map, talud infinito, mapa"),
    "slopesection": (_SLOPES, "section, Bishop, Spencer, slices, sección, perfil, dovelas"),
    "printlayout": ("print layout, map, PDF, legend, export, imprimir, composición de impresión, mapa, leyenda",),
    "rapidshakingmap": (_RECORDS, _SHAKING, "rapid, Mexico City, rápido, Ciudad de México"),
    "eventtoexposure": (_SHAKING, _EXPOSURE),
    "cataloguetohazard": (_CATALOGUE, _HAZARD, "map, mapa"),
    "surveytorecords": (_HV, _RECORDS, _SELECTION, _UNIFORM),
    "noisetoperiodmap": (_SITE, _HV, "map, mapa, isoperiodos"),
}


def search_tags(algorithm_id: str) -> list[str]:
    """Each also without its accents, which the toolbox's filter does not ignore. None for an unknown id."""
    if algorithm_id not in _TAGS:
        return []
    tags = ", ".join((*_TAGS[algorithm_id], _ALL)).split(", ")
    bare = (unicodedata.normalize("NFKD", tag).encode("ascii", "ignore").decode() for tag in tags)
    return list(dict.fromkeys([*tags, *bare]))

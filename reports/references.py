"""The works that reports cite."""

HERNANDEZ_MEZA_2021 = (
    "Hernández Meza, C. (2021). Estimación de curvas PGA, PGH, intensidad instrumental y duración para observar los "
    "efectos sísmicos en la Ciudad de México por medio de los métodos de interpolación, modelado lineal e inferencia. "
    "Thesis, Facultad de Ciencias, UNAM."
)
WORDEN_2018 = (
    "Worden, C. B., et al. (2018). Spatial and spectral interpolation of ground-motion intensity measure observations. "
    "Bulletin of the Seismological Society of America 108."
)
PYKRIGE = "PyKrige, the kriging toolkit of the GeoStat Framework."
NCSE_02 = "Norma de Construcción Sismorresistente: parte general y edificación (NCSE-02). Real Decreto 997/2002."
EUROCODE_8 = "EN 1998-1:2004. Eurocode 8: Design of structures for earthquake resistance, part 1."
# The title was not checked against the thesis: the cover of the copy that was read has none.
BUFALIZA_1984 = (
    "Bufaliza, M. A. (1984). Atenuación de intensidades sísmicas con la distancia en sismos mexicanos. Master's "
    "thesis, Facultad de Ingeniería, UNAM."
)
# Cited from memory: the paper was not at hand.
JAYARAM_2011 = (
    "Jayaram, N., Lin, T., and Baker, J. W. (2011). A computationally efficient ground-motion selection algorithm for "
    "matching a target response spectrum mean and variance. Earthquake Spectra 27."
)
MORALES_2009 = (
    "Morales Esteban, A. (2009). Peligrosidad sísmica. Leyes de atenuación y análisis de las series temporales de los "
    "terremotos. Aplicación al Tajo de San Pedro de la Alhambra de Granada. Doctoral thesis, Universidad de Sevilla."
)
SESAME_2004 = (
    "SESAME (2004). Guidelines for the implementation of the H/V spectral ratio technique on ambient vibrations. "
    "European research project, deliverable D23.12."
)
GONZALEZ_2017 = (
    "González Iturriaga, D. (2017). Generación de espectros de respuesta con sismos chilenos para suelos en función de "
    "su período fundamental y nivel de amplificación. Thesis, Universidad de Chile."
)
ALCANTARA_2013 = (
    "Alcántara Nolasco, L. (2013). Análisis de movimientos sísmicos en las ciudades de Oaxaca y Puebla con redes "
    "neuronales. Doctoral thesis, UNAM."
)
BISHOP_1955 = "Bishop, A. W. (1955). The use of the slip circle in the stability analysis of slopes. Géotechnique 5."
MORGENSTERN_1965 = (
    "Morgenstern, N. R., and Price, V. E. (1965). The analysis of the stability of general slip surfaces. "
    "Géotechnique 15."
)
NEWMARK_1965 = "Newmark, N. M. (1965). Effects of earthquakes on dams and embankments. Géotechnique 15."
JIBSON_2007 = (
    "Jibson, R. W. (2007). Regression models for estimating coseismic landslide displacement. Engineering Geology 91."
)
GARDNER_1974 = (
    "Gardner, J. K., and Knopoff, L. (1974). Is the sequence of earthquakes in Southern California, with aftershocks "
    "removed, Poissonian? Bulletin of the Seismological Society of America 64."
)
FRANKEL_1995 = (
    "Frankel, A. (1995). Mapping seismic hazard in the central and eastern United States. Seismological Research "
    "Letters 66."
)
HELMSTETTER_2007 = (
    "Helmstetter, A., Kagan, Y. Y. and Jackson, D. D. (2007). High-resolution time-independent grid-based forecast for "
    "M ≥ 5 earthquakes in California. Seismological Research Letters 78."
)
WEICHERT_1980 = (
    "Weichert, D. H. (1980). Estimation of the earthquake recurrence parameters for unequal observation periods for "
    "different magnitudes. Bulletin of the Seismological Society of America 70."
)
SCORDILIS_2006 = (
    "Scordilis, E. M. (2006). Empirical global relations converting Ms and mb to moment magnitude. Journal of "
    "Seismology 10."
)
# These were not checked against the works themselves.
EVENT_MAP = (
    "Engler, Worden, Thompson and Jaiswal (2022). Bulletin of the Seismological Society of America 112.",
    "Loth and Baker (2013), with its erratum. Earthquake Engineering and Structural Dynamics 42.",
    "Bradley (2012). Earthquake Spectra 28.",
    "Beyer and Bommer (2006). Bulletin of the Seismological Society of America 96.",
)

import pytest

from sismo.core.files.value_columns import likeliest_values


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("code;latitude;longitude;pgv_cms;pga_gal", "7;19;-99;2;30", "pga_gal"),
        ("code;pga_ns_gal;pga_gal", "A;1;2", "pga_gal"),
        ("code;sigma_pga;duration_s;sa_0p3_g", "A;0.5;30;0.2", "sa_0p3_g"),
        ("Estación;Latitud;Longitud;Amax (cm/s²)", "12;19,4;-99,1;35,5", "Amax (cm/s²)"),
        ("fid;station_id;x;y;elevation_m;vs30;mmi", "1;2;500;600;2240;300;6", "mmi"),
        ("code;pga_source;valor", "A;recorded;3", "valor"),
        ("code;lat;lon;distance_km;comment", "1;19;-99;30;fine", None),
    ],
)
def test_the_likeliest_column_of_values(header, row, expected):
    assert likeliest_values(header.split(";"), [row.split(";")]) == expected


def test_silent_stations_and_empty_tables_do_not_hide_a_measure():
    assert likeliest_values(["code", "pga_gal"], [["A", None], ["B", "n/a"], ["C", 3.0]]) == "pga_gal"
    assert likeliest_values(["code", "pga_gal"], []) == "pga_gal"
    assert likeliest_values(["code", "remark"], []) is None

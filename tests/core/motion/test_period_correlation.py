import numpy as np
from pytest import approx, mark

from sismo.core.motion.period_correlation import period_correlation


@mark.parametrize(
    ("first_s", "second_s", "expected"),
    [(0.1, 0.5, 0.4745241), (0.15, 0.5, 0.5734689), (0.05, 0.15, 0.9153050), (0.05, 0.1, 0.9421214)],
)
def test_the_values_of_baker_and_jayarams_program(first_s, second_s, expected):
    assert period_correlation([first_s], [second_s]).item() == approx(expected, abs=1e-7)


def test_it_is_a_correlation_matrix_and_pga_counts_as_a_hundredth_of_a_second():
    periods_s = np.geomspace(0.01, 10, 25)
    matrix = period_correlation(periods_s, periods_s)
    assert matrix == approx(matrix.T)
    assert np.diag(matrix) == approx(1)
    assert np.linalg.eigvalsh(matrix).min() > 0
    assert period_correlation([0], periods_s)[0] == approx(matrix[0])

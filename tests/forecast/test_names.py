import subprocess
import sys

import pytest

from abasto.forecast.methods import METHODS
from abasto.forecast.names import NAMES, method_named


def test_every_name_is_a_method_and_names_itself():
    assert set(NAMES) == {"auto", *METHODS}
    assert [method_named(name) for name in NAMES] == list(NAMES)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Holt-Winters", "holt_winters"),
        ("HW multiplicativo", "holt_winters_multiplicative"),
        ("damped Holt Winters", "holt_winters_damped"),
        (" Regresión lineal ", "linear"),
        ("tendencia exponencial", "exponential"),
        ("suavizado exponencial", "ets"),
        ("PROMEDIO MOVIL", "moving_average"),
        ("Croston-SBA", "croston_sba"),
        ("seasonal ARIMA", "sarima"),
        ("prophet", None),
        ("", None),
    ],
)
def test_spellings(text, name):
    assert method_named(text) == name


def test_the_names_load_no_arithmetic():
    code = "import sys, abasto.forecast.names; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

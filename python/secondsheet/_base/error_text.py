"""A number and its error as text."""

import cmath
import math


def format_with_error(value: complex, error: float) -> str:
    """`value ± error`, with two digits of the error and the value to the same place."""
    value = complex(value)
    if not (cmath.isfinite(value) and math.isfinite(error)):
        return "nan" if cmath.isnan(value) else f"{_join(value, '.2g')} ± {error:g}"
    if error == 0:
        return f"{_join(value, '.16g')} ± 0"
    size = max(abs(value.real), abs(value.imag), error)
    power = math.floor(math.log10(size))
    place = max(math.floor(math.log10(error)) - 1, power - 15)
    if -4 <= power < 7 and place <= 0:
        return f"{_join(_rounded(value, -place), f'.{-place}f')} ± {error:.1e}"
    scaled = _rounded(value / 10.0 ** max(power, -307), power - place)
    digits = _join(scaled, f".{power - place}f")
    mantissa = f"({digits})" if scaled.imag else digits
    return f"{mantissa}e{max(power, -307):+03d} ± {error:.1e}"


def _rounded(value: complex, decimals: int) -> complex:
    return complex(round(value.real, decimals) + 0.0, round(value.imag, decimals) + 0.0)


def _join(value: complex, spec: str) -> str:
    if value.imag == 0:
        return format(value.real, spec)
    if value.real == 0:
        return f"{value.imag:{spec}}i"
    return f"{value.real:{spec}}{value.imag:+{spec}}i"


def with_brackets(value: complex, error: float) -> str:
    """As in 0.83562177(3): the error in the last digit, rounded up."""
    value = complex(value)
    if not (math.isfinite(abs(value)) and math.isfinite(error)):
        return "nan" if math.isnan(abs(value) + error) else f"{_join(value, '.2g')}(inf)"
    size = max(abs(value.real), abs(value.imag), error) or 1
    power = max(math.floor(math.log10(size)), -307)
    place = max(math.floor(math.log10(error or size * 1e-12)), power - 15, -320)
    digit = math.ceil(error / 10.0**place * (1 - 1e-12))
    if digit == 10:
        digit, place = 1, place + 1
    power = 0 if -4 <= power < 7 and place <= 0 else max(power, place)
    shown = _rounded(value / 10.0**power, power - place)
    real, imag = (f"{part:.{power - place}f}({digit})" for part in (shown.real, shown.imag))
    if not error:
        text = _join(shown, ".13g")
    elif shown.imag:
        text = f"{real}{'+' * (shown.imag > 0)}{imag}i" if shown.real else f"{imag}i"
    else:
        text = real
    if not power:
        return text
    text = f"({text})" if shown.imag else text
    return f"{text}e{power:+03d}"

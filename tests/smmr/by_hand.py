"""The study in plain scalar Python, from the report's text, as the tests' yardstick."""

import math


def api(days, rain, snow):
    values, stored = [50.0], 0.0
    for day, water, depth in list(zip(days, rain, snow, strict=True))[1:]:
        stored += 0 if math.isnan(water) else water
        if depth > 0:
            values.append(values[-1])
            continue
        k = 0.81 + 0.11 * math.cos(2 * math.pi * (day.timetuple().tm_yday - 32) / 365)
        values.append(k * values[-1] + stored**0.891)
        stored = 0.0
    return values


def indices(day, t, h, v):
    q, p = v - h, (v + h) / 2  # the Stokes parameters
    basic = [1 - math.cos(2 * math.pi * (day - 32) / 365), t, h, v, h / t, v / t, q, q / t, q / h, q / v]
    basic += [q / p, p, p / t, p / h, p / v, q * t / p, q * h / p, q * v / p]
    return basic + [math.sqrt(x) if x >= 0 else math.nan for x in basic] + [x * x for x in basic]

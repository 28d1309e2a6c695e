"""SUBROUTINE EVAPORAT."""

import numpy as np

from legacy_port.swam.block import Block, Real, Reals, around
from legacy_port.swam.settings import Settings


def evaporation_table(settings: Settings, real: Real) -> Reals:
    """Lines 553-564: a row for each day, of ETO and the A, B, C, D of KSOIL (Eqs. A.8-A.11)."""
    eto = np.array(settings.eto, real)
    pe = 10 * eto if settings.repair_w5 else eto  # W5: the constants look made for millimetres
    with np.errstate(divide="ignore", over="ignore"):
        a = -0.05 + 0.732 / pe
    return np.stack([eto, a, 4.97 - 0.661 * pe, -8.57 + 1.560 * pe, 4.35 - 0.880 * pe], axis=1)


def evaporat(cells: Block, table: Reals) -> None:
    """EVAPORAT, lines 532-614: the day's loss from a canopy, or from standing water and bare soil."""
    real = table.dtype.type
    pe, a, b, c, d = table[cells.day - 1]
    kstorm = (24 - cells.dur) / 24.0 if cells.storm else None  # Eq. A.5; otherwise 1

    # Lines 600-608: bare soil (Eqs. A.4, A.7, A.12).
    mr = ((cells.sfwc - cells.sfwp) / (cells.sffc - cells.sfwp)).clip(0, 1)
    ksoil = (a + b * mr + c * mr * mr + d * mr * mr * mr).clip(0.05, 1.00)
    bare = pe * ksoil
    # Line 573: a canopy (Eq. A.15).
    evap = pe * cells.kcrop
    if kstorm is not None:
        bare *= kstorm
        evap *= kstorm

    # Lines 590-596: open water goes first, and leaves less of PE for the soil under it.
    ponded = around(cells.sw > 0)
    sw, shaded = cells.sw[ponded], cells.canopy[ponded]
    wet = sw > 0
    pond_kstorm = real(1) if kstorm is None else kstorm[ponded]
    swevap = np.minimum(sw, pe * pond_kstorm) * (wet & ~shaded)
    pe_left = pe - swevap
    bare[ponded] = pe_left * ksoil[ponded] * pond_kstorm * (pe_left / (pe or real(1)))

    # Lines 574-577 and 609-610: no layer gives more than it holds.
    sfevap = np.minimum(cells.sfwc * 5, np.where(cells.canopy, 0.30 * evap, bare))
    sfevap[ponded] *= shaded | (pe_left > 0)  # line 600
    if pe == 0:
        sfevap *= cells.canopy
    rtevap = np.minimum(cells.rtwc * 95, 0.70 * evap) * cells.canopy
    cells.sfwc -= sfevap / 5
    cells.rtwc -= rtevap / 95

    # Lines 578-582: water standing under a canopy makes up what the surface lost.
    swinf = np.minimum(sw, sfevap[ponded]) * (wet & shaded)
    cells.sw[ponded] = sw - (swevap + swinf)  # one of the two is 0
    cells.sfwc[ponded] += swinf / 5

    cells.record("swevap", swevap, ponded)
    cells.record("sfevap", sfevap)
    cells.record("rtevap", rtevap)
    cells.record("swinf", swinf, ponded)

"""SWAM, the soil water accounting model of Dobson, Moezzi, Ulaby and Roth (1983, Appendix A)."""

from legacy_port.swam.maps import MapForm, read_map, write_map
from legacy_port.swam.namelist import format_settings, read_settings
from legacy_port.swam.runs import Result, read_scene, run_files, simulate
from legacy_port.swam.scene import Scene
from legacy_port.swam.settings import Settings

__all__ = [
    "MapForm",
    "Result",
    "Scene",
    "Settings",
    "format_settings",
    "read_map",
    "read_scene",
    "read_settings",
    "run_files",
    "simulate",
    "write_map",
]

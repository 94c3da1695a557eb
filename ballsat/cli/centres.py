"""Reads `--center`, for the commands that search near one."""

from __future__ import annotations

from ballsat.cli.console import warn
from ballsat.configurations.configuration import UNIFORM, Configuration, Uniform
from ballsat.configurations.files import read_configuration
from ballsat.configurations.options import Catalogue


def configuration(
    catalogue: Catalogue, center: str, strict: bool, selection: bool = False, editable: bool = False
) -> Configuration:
    if center in UNIFORM:
        return Uniform(catalogue, center)
    flag = "--strict" if strict else ""
    return read_configuration(
        center, catalogue, warn, strict=flag, selection=selection, editable=editable
    )

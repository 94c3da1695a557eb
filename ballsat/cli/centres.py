"""Turns `--center` and `--assume` into a centre, for the commands that search near one."""

from __future__ import annotations

from ballsat.cli.console import warn
from ballsat.configurations.configuration import UNIFORM, Configuration, Uniform
from ballsat.configurations.files import read_configuration
from ballsat.configurations.options import Catalogue
from ballsat.configurations.pins import read_pins
from ballsat.core.pins import pinned
from ballsat.repair.centre import Centre


def configuration(
    catalogue: Catalogue, center: str, strict: bool, selection: bool = False, editable: bool = False
) -> Configuration:
    if center in UNIFORM:
        return Uniform(catalogue, center)
    flag = "--strict" if strict else ""
    return read_configuration(
        center, catalogue, warn, strict=flag, selection=selection, editable=editable
    )


def centre(
    catalogue: Catalogue,
    center: str,
    assume: tuple[str, ...],
    strict: bool,
    selection: bool = False,
) -> Centre:
    assumed = pinned(read_pins(assume, catalogue))
    literals = configuration(catalogue, center, strict, selection).literals
    return Centre(catalogue.formula.variables, literals, assumed)

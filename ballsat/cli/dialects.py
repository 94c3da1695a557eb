"""The flags of Kissat, CaDiCaL, Glucose and MiniSat: which mean something here, and which not."""

from __future__ import annotations

import re
from itertools import islice

import click

from ballsat.formats.source import quoted

# MiniSat's and Glucose's flags that change how they search or what they say, but not the answer.
MINISAT_HINTS = (
    "verb(osity)?|vv|luby|rnd-(init|freq|seed)|(max-)?(var-|cla-)?decay|rinc|rfirst|(simp-)?gc-frac|"
    "ccmin-mode|phase-saving|polarity-mode|min-learnts|pre|elim|asymm|rcheck|grow|(sub|cl|mem)-lim|"
    "K|R|sz(LBD|Trail)Queue|(first|inc|specialInc)ReduceDB|min(LBD|Size)\\w+|adapt"
)
# Kissat's and CaDiCaL's. They write any switch as --name, --no-name or --name=VALUE.
_HINTS = (
    "verbose|statistics|report|profile|colou?rs?|partial|check|"
    "phase|forcephase|lucky|stable|stabilize|target|chrono|restart|rephase|reduce|shuffle|walk|"
    "preprocess|inprocessing|simplify|elim|eliminate|subsume|probe|vivify|sweep|congruence|factor"
)
_ON, _OFF = "=(1|true)", "=(0|false)"
_MEANINGS = {
    rf"--(sat|unsat|default|plain|basic)|-(v+|s|[OPL]\d*)|--(no-)?({_HINTS})(=\w+)?": None,
    rf"--witness({_ON})?|--no-quiet|--(quiet|lrat|frat|veripb|idrup|lidrup){_OFF}": None,
    rf"--no-witness|--witness{_OFF}": "--no-model",
    rf"--quiet{_ON}": "--quiet",
    rf"--binary{_ON}": "--binary",
    rf"--binary{_OFF}": "--no-binary",
}
_CURES = {
    r"--lrat(=\w+)?": "ballsat writes DRAT; 'drat-trim FORMULA PROOF -L LRAT' turns that into LRAT",
    r"--(frat|veripb|l?idrup)(=\w+)?": "ballsat writes only DRAT; leave it out, and use drat-trim",
    r"-d|--decisions(=.*)?": "there is no limit on decisions; use --conflicts=N or -t SECONDS",
    r"-[oe]": "ballsat writes no simplified formula; leave it out",
    r"-w": "the answer goes to standard output; redirect that with >",
    r"-r": "to check a model, use 'ballsat verify'",
    r"-certified(-output=.*)?": "to write a DRAT proof, use 'ballsat FORMULA PROOF'",
    rf"-(no-)?(model|cpu-lim|{MINISAT_HINTS})(=.*)?": "MiniSat's flags are for ballsat-minisat",
}


class Tolerant(click.Command):
    """Takes Kissat's and CaDiCaL's spellings, and passes over their hints."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [option for option in self.get_params(ctx) if isinstance(option, click.Option)]
        takes_value = {name: not option.is_flag for option in options for name in option.opts}
        kept: list[str] = []
        words = iter(args)
        for word in words:
            if word == "--":
                kept += [word, *words]
            elif takes_value.get(word):  # and the value may look like a flag, as in --assume -v
                kept += [word, *islice(words, 1)]
            elif word in takes_value or not word.startswith("-"):
                kept.append(word)
            else:
                kept += _translated(word, ctx)
        return super().parse_args(ctx, kept)


def _translated(word: str, ctx: click.Context) -> list[str]:
    for pattern, meaning in _MEANINGS.items():
        if re.fullmatch(pattern, word):
            return [meaning] if meaning else []
    refuse_if_known(word, ctx)
    return [word]


def refuse_if_known(word: str, ctx: click.Context) -> None:
    """Another solver's flag that cannot be passed over gets an error that says what to do."""
    for pattern, cure in _CURES.items():
        if re.fullmatch(pattern, word):
            raise click.UsageError(f"{quoted(word)} is another solver's flag: {cure}", ctx)

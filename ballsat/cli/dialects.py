"""The flags of Kissat, CaDiCaL, Glucose and MiniSat: translated, passed over, or refused."""

from __future__ import annotations

import re
from collections import deque

import click

from ballsat.cli.tuning import GLUCOSE_ALONE, KISSAT_AND_CADICAL, MINISAT_AND_GLUCOSE
from ballsat.formats.source import quoted

Options = dict[str, click.Option]  # by each of their spellings

_ON, _OFF = "=(1|true)", "=(0|false)"
_FORMATS = "lrat|frat|veripb|l?idrup"
_MEANINGS = {
    r"-(v+|[OPL]\d*)": [],
    rf"--witness({_ON})?|--no-({_FORMATS})|--({_FORMATS}){_OFF}": [],
    rf"--no-witness|--witness{_OFF}": ["--no-model"],
}
# Flags that would change the answer or the form of the output, with what to do instead.
_CURES = {
    r"--lrat(=.*)?": "ballsat writes DRAT; 'drat-trim FORMULA PROOF -L LRAT' turns that into LRAT",
    rf"--({_FORMATS})(=.*)?": "ballsat writes only DRAT; leave it out, and use drat-trim",
    r"-d|--decisions(=.*)?": "there is no limit on decisions; use --conflicts=N or -t SECONDS",
    r"-[oe]|--?dimacs(=.*)?|-no-solve": "ballsat writes no simplified formula; leave it out",
    r"-w": "the answer goes to standard output; redirect that with >",
    r"-r": "to check a model, use 'ballsat verify'",
    r"--?(certified|vbyte|drup|drat)(-\w+)?(=.*)?": "for a DRAT proof, use 'ballsat FORMULA PROOF'",
    r"--(banner|build|compiler|copyright|id|range|embedded)": "use --version or --help",
    r"--maxsol(=.*)?": "to list models, use 'ballsat models'",
}
_SWITCH = r"(?s)--?(no-)?([a-zA-Z][\w-]*)(=.*)?"  # the negation, the name and the value
_SETTING = r"true|false|rnd|[-+]?\.?\d[-+.^e\d]*"  # what a tuning option takes


class Dialect(click.Command):
    """A command that also takes other solvers' flags."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ours = _options_of(self, ctx)
        kept: list[str] = []
        words = deque(args)
        while words:
            word = words.popleft()
            following = words[0] if words else ""
            if word == "--":
                kept += [word, *words]
                break
            if word in ours and _is_cadicals_stats(word, following):
                continue
            if word in ours and not ours[word].is_flag and words:
                # The value may look like a flag, as in --assume -v.
                kept += [word, _value(ours[word], words.popleft())]
            elif word in ours or word == "-" or not word.startswith("-"):
                kept.append(word)
            elif not ctx.resilient_parsing:  # shell completion must not fail on half a word
                kept += self.translate(word, following, ours, ctx)
        return super().parse_args(ctx, kept)

    def translate(self, word: str, following: str, ours: Options, ctx: click.Context) -> list[str]:
        """Our words for a flag that is not spelt as one of `ours`."""
        raise NotImplementedError


class Kissat(Dialect):
    """Takes Kissat's and CaDiCaL's flags."""

    def translate(self, word: str, following: str, ours: Options, ctx: click.Context) -> list[str]:
        switch = re.fullmatch(_SWITCH, word)
        if re.fullmatch(rf"--no-stats|--stats({_ON}|{_OFF})|--statistics=[2-9]", word):
            return []
        if switch and word.startswith("--") and (own := _respelt(switch, "--", ours)) is not None:
            return own
        for pattern, meaning in _MEANINGS.items():
            if re.fullmatch(pattern, word):
                return meaning
        _refuse_if_known(word, ctx)
        if not word.startswith("--"):
            if switch and switch[2] in {*MINISAT_AND_GLUCOSE, "model", "cpu-lim", "mem-lim"}:
                raise _foreign(word, "MiniSat's flags are for ballsat-minisat", ctx)
            return [word]  # short flags, such as -nq or -j2
        if not switch or switch[2] not in KISSAT_AND_CADICAL:
            raise _unknown(word, ours, ctx)
        _check_setting(switch, following, ctx)
        return []


class Minisat(Dialect):
    """Takes MiniSat's and Glucose's flags. Click alone would split `-no-luby` into letters.

    The two print their answers differently, so `ctx.meta["glucose"]` notes a flag of Glucose's.
    """

    def translate(self, word: str, following: str, ours: Options, ctx: click.Context) -> list[str]:
        if not (switch := re.fullmatch(_SWITCH, word)):
            raise _unknown(word, ours, ctx)
        if switch[2] in {*GLUCOSE_ALONE, "model"}:
            ctx.meta["glucose"] = True
        if (own := _respelt(switch, "-", ours)) is not None:
            return own
        _refuse_if_known(word, ctx)
        if word != "-solve" and switch[2] not in MINISAT_AND_GLUCOSE:
            raise _unknown(word, ours, ctx)
        _check_setting(switch, following, ctx)
        return []


def _options_of(command: click.Command, ctx: click.Context) -> Options:
    options = [option for option in command.get_params(ctx) if isinstance(option, click.Option)]
    return {name: option for option in options for name in (*option.opts, *option.secondary_opts)}


def _is_cadicals_stats(word: str, following: str) -> bool:
    """CaDiCaL's --stats is a switch, and ours names a file."""
    return word == "--stats" and bool(re.fullmatch(r"--.+|-[a-zA-Z]+\d*", following))


def _respelt(switch: re.Match[str], dashes: str, ours: Options) -> list[str] | None:
    """Our words for one of our options that is negated or has a value, or else None."""
    negated, name, value = switch.groups("")
    if (option := ours.get(dashes + name)) is None:
        return None
    if not option.is_flag:
        return None if negated else [dashes + name + value[:1] + _value(option, value[1:])]
    if not negated and re.fullmatch(f"({_ON})?", value):
        return [dashes + name]
    if (negated and not value) or (not negated and re.fullmatch(_OFF, value)):
        return option.secondary_opts[:1]
    return [switch[0]]  # click says what is wrong with it


def _value(option: click.Option, text: str) -> str:
    """Kissat and CaDiCaL take whole numbers such as 1e6."""
    power = re.fullmatch(r"([0-9]+)e([0-9]{1,2})", text)
    is_whole = isinstance(option.type, click.types.IntParamType)
    return power[1] + "0" * int(power[2]) if power and is_whole else text


def _check_setting(switch: re.Match[str], following: str, ctx: click.Context) -> None:
    word, (negated, _, value) = switch[0], switch.groups("")
    if value and not re.fullmatch(_SETTING, value[1:]):
        raise _foreign(word, "it takes a number, true or false; correct it or leave it out", ctx)
    if not negated and not value and re.fullmatch(_SETTING, following):
        cure = f"write {word}={following}, or ./{following} if that is a file"
        raise _foreign(word, cure, ctx)


def _foreign(word: str, cure: str, ctx: click.Context) -> click.UsageError:
    return click.UsageError(f"{quoted(word)} is another solver's flag: {cure}", ctx)


def _refuse_if_known(word: str, ctx: click.Context) -> None:
    for pattern, cure in _CURES.items():
        if re.fullmatch(pattern, word, re.DOTALL):
            raise _foreign(word, cure, ctx)


def _unknown(word: str, ours: Options, ctx: click.Context) -> click.UsageError:
    from difflib import get_close_matches

    close = get_close_matches(word.partition("=")[0][:60], ours, 1, cutoff=0.7)
    cure = f"did you mean {close[0]}?" if close else "leave it out, or use one that --help lists"
    return click.UsageError(f"No such option {quoted(word)}; {cure}", ctx)

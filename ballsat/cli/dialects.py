"""The flags of Kissat, CaDiCaL, Glucose and MiniSat: translated, passed over, or refused."""

from __future__ import annotations

import re
from collections import deque

import click

from ballsat.cli.console import warn
from ballsat.formats.source import quoted

# MiniSat's and Glucose's flags that change how they search or what they say, but not the answer.
_MINISAT_HINTS = (
    "verb(osity)?|vv|luby|rnd-(init|freq|seed)|(max-)?(var-|cla-)?decay|rinc|rfirst|(simp-)?gc-frac|"
    "ccmin-mode|phase-saving|polarity-mode|min-learnts|pre|elim|asymm|rcheck|grow|(sub|cl)-lim|"
    "K|R|sz(LBD|Trail)Queue|(first|inc|specialInc)ReduceDB|min(LBD|Size)\\w+|adapt"
)
# Kissat's and CaDiCaL's most common ones. Both write a switch as --name, --no-name or --name=VALUE.
_HINTS = (
    "verbose|statistics|report|profile|colou?rs?|partial|check|"
    "phase|forcephase|lucky|stable|stabilize|target|chrono|restart|rephase|reduce|shuffle|walk|"
    "preprocess|inprocessing|simplify|elim|eliminate|subsume|probe|vivify|sweep|congruence|factor"
)
# How the names of their other tuning options start. None of those takes the next word as its value.
_FAMILIES = (
    f"{_HINTS}|ands|arena|backbone|bigbig|block|bump|checkproof|compact|condition|cover|decay|"
    "decompose|deduplicate|definition|defrag|eager|elevate|ema|equivalences|ext|fastel|flush|"
    "flushproof|focused|forward|ifthenelse|ilb|incdecay|incremental|inprob|instantiate|jump|log|"
    "mineffort|minimize|modein|otfs|promote|radix|randec|realtime|recompute|reluctant|reorder|"
    "restore|reverse|score|shrink|small|substitute|terminate|ternary|tier|trans|tumble|warmup"
)
_ON, _OFF = "=(1|true)", "=(0|false)"
_FORMATS = "lrat|frat|veripb|l?idrup"
_MEANINGS = {
    rf"--(sat|unsat|default|plain|basic)|-(v+|[OPL]\d*)|--(no-)?({_HINTS})(=\w+)?": [],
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
_OTHER_COMMANDS = "cent(er|re)|unlisted|output|limit|count|project|csv"
_SWITCH = r"(?s)--?(no-)?([a-zA-Z][\w-]*)(=.*)?"  # the negation, the name and the value


class Dialect(click.Command):
    """A command that also takes other solvers' flags, and warns once of those that it ignores."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ours = _options_of(self, ctx)
        kept: list[str] = []
        ignored: list[str] = []
        words = deque(args)
        while words:
            word = words.popleft()
            following = words[0] if words else ""
            if word == "--":
                kept += [word, *words]
                break
            if _is_cadicals_stats(word, following):
                ignored.append(word)
            elif word in ours and not ours[word].is_flag and words:
                # The value may look like a flag, as in --assume -v.
                kept += [word, _value(ours[word], words.popleft())]
            elif word in ours or word == "-" or not word.startswith("-"):
                kept.append(word)
            elif (meaning := self.translate(word, following, ours, ctx)) is None:
                ignored.append(word)
            else:
                kept += meaning
        rest = super().parse_args(ctx, kept)
        if ignored and not ctx.resilient_parsing:
            names = ", ".join(map(quoted, dict.fromkeys(ignored)))
            if ctx.params["strict"]:
                raise click.UsageError(f"ballsat has no {names}; leave out these or --strict", ctx)
            warn(f"options that ballsat lacks are passed over: {names}")
        return rest

    def translate(
        self, word: str, following: str, ours: dict[str, click.Option], ctx: click.Context
    ) -> list[str] | None:
        """Our words for a flag that is not spelt as one of `ours`. None ignores it, and warns."""
        raise NotImplementedError


class Kissat(Dialect):
    """Takes Kissat's and CaDiCaL's flags."""

    def translate(
        self, word: str, following: str, ours: dict[str, click.Option], ctx: click.Context
    ) -> list[str] | None:
        switch = re.fullmatch(_SWITCH, word) if word.startswith("--") else None
        is_level = re.fullmatch(r"--statistics=(?!(0|1|true|false)$)\w+", word)  # a mere hint
        if switch and not is_level and (meaning := _respelt(switch, "--", ours)) is not None:
            return meaning
        for pattern, meaning in _MEANINGS.items():
            if re.fullmatch(pattern, word):
                return meaning
        _refuse_if_known(word, ctx)
        if re.fullmatch(rf"-(no-)?(model|(cpu|mem)-lim|{_MINISAT_HINTS})(=.*)?", word):
            raise _foreign(word, "MiniSat's flags are for ballsat-minisat", ctx)
        if not switch:
            return [word]
        negated, name, value = switch.groups()
        if not re.fullmatch(_FAMILIES, name):
            _refuse_if_near(word, name, ours | {"--no-witness": ours["--no-model"]}, ctx)
        if re.match("(?i)assum|(max-?)?mem|cpu-?lim", name):
            raise _foreign(word, "use --assume, --memory or --time", ctx)
        if negated or value:
            return None
        # An unknown flag's value in the next word would be taken for the formula or the proof.
        is_known = re.fullmatch(rf"({_FAMILIES})[a-z\d]*", name)
        return None if is_known and not re.fullmatch(r"[\d.e]+|true|false", following) else [word]


class Minisat(Dialect):
    """Takes MiniSat's and Glucose's flags. Click alone would split `-no-luby` into letters."""

    def translate(
        self, word: str, following: str, ours: dict[str, click.Option], ctx: click.Context
    ) -> list[str] | None:
        if not (switch := re.fullmatch(_SWITCH, word)):
            return [word]
        if re.fullmatch(r"--?mem-lim=(?!\d+(e\d+)?$).*", word):  # no number of megabytes
            return None
        if (meaning := _respelt(switch, "-", ours)) is not None:
            return meaning
        negated, name, value = switch.groups()
        if word == "-solve" or re.fullmatch(_MINISAT_HINTS, name):
            return []
        _refuse_if_known(word, ctx)
        _refuse_if_near(word, name, ours, ctx)
        if re.search(
            "(?i)time(?!s)|^mem|conflicts|proof|assum|checkpoint|cluster|cross-check", name
        ):
            raise _foreign(
                word, "use -cpu-lim or -mem-lim for a limit, and 'ballsat' for the rest", ctx
            )
        if not negated and not value:
            raise click.UsageError(f"{quoted(word)} is no tuning flag; leave it out", ctx)
        return None


def _options_of(command: click.Command, ctx: click.Context) -> dict[str, click.Option]:
    """A command's options, by each of their spellings."""
    options = [option for option in command.get_params(ctx) if isinstance(option, click.Option)]
    return {name: option for option in options for name in (*option.opts, *option.secondary_opts)}


def _is_cadicals_stats(word: str, following: str) -> bool:
    """CaDiCaL's --stats is a switch, and ours names a file."""
    if word == "--stats":
        return bool(re.fullmatch(r"--.+|-[a-zA-Z]+\d*", following))
    return bool(re.fullmatch(rf"--no-stats|--stats({_ON}|{_OFF})", word))


def _respelt(switch: re.Match[str], dashes: str, ours: dict[str, click.Option]) -> list[str] | None:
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


def _foreign(word: str, cure: str, ctx: click.Context) -> click.UsageError:
    return click.UsageError(f"{quoted(word)} is another solver's flag: {cure}", ctx)


def _refuse_if_known(word: str, ctx: click.Context) -> None:
    for pattern, cure in _CURES.items():
        if re.fullmatch(pattern, word, re.DOTALL):
            raise _foreign(word, cure, ctx)
    if re.fullmatch(rf"--({_OTHER_COMMANDS})(=.*)?", word, re.DOTALL):
        raise click.UsageError(f"{quoted(word)} is for another command; see 'ballsat --help'", ctx)


def _refuse_if_near(
    word: str, name: str, ours: dict[str, click.Option], ctx: click.Context
) -> None:
    """Refuse what probably means one of our options: a slip, an abbreviation or a longer form."""
    name, near = name.lower()[:60], []
    for flag, option in ours.items():
        own = flag.lstrip("-").removeprefix("no-")
        is_longer = own in name and not option.is_flag  # as --timeout is for --time
        is_shorter = len(name) > 2 and own.startswith(name)
        if len(own) > 1 and ((slips := _slips(name, own)) <= 2 or is_longer or is_shorter):
            near.append((slips, flag))
    if near:
        raise click.UsageError(f"No such option {quoted(word)}; did you mean {min(near)[1]}?", ctx)


def _slips(one: str, other: str) -> int:
    """The fewest letters to add, drop, replace or swap with a neighbour."""
    rows = [list(range(len(other) + 1))]
    for i, letter in enumerate(one):
        row = [i + 1]
        for j, theirs in enumerate(other):
            least = min(row[j] + 1, rows[i][j + 1] + 1, rows[i][j] + (letter != theirs))
            if i and j and (letter, one[i - 1]) == (other[j - 1], theirs):
                least = min(least, rows[i - 1][j - 1] + 1)
            row.append(least)
        rows.append(row)
    return rows[-1][-1]

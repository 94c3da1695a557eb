"""Runs ballsat with some of the learner's private options changed.

python -m benchmarks.variant vivification=0,decay=0.9 solve FILE --statistics
"""

import sys

from ballsat.learn.options import DEFAULTS


def settings(variant: str) -> dict[str, float]:
    """Of `NAME=VALUE,...`. The word `default` stands for none."""
    values: dict[str, float] = {}
    for setting in variant.split(",") if variant != "default" else []:
        name, _, text = setting.partition("=")
        if name not in DEFAULTS.__dataclass_fields__:
            raise ValueError(f"there is no option {name!r}; see ballsat/learn/options.py")
        kind = type(getattr(DEFAULTS, name))
        try:
            values[name] = kind(float(text))
        except (ValueError, OverflowError):
            raise ValueError(f"{name} needs a number; a switch is 0 or 1") from None
        if values[name] != float(text) or values[name] < 0:
            raise ValueError(f"{name} needs a {kind.__name__} that is not negative, not {text}")
    return values


if __name__ == "__main__":
    from ballsat.cli import main

    for option, value in settings(sys.argv.pop(1)).items():
        setattr(DEFAULTS, option, value)
    main()

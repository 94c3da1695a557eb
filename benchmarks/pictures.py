"""The plots in the manual. They need the extra `plot`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from benchmarks.harness import PICTURES

Curves = dict[str, dict[int, float]]


def _figure(width: float, height: float) -> Any:
    from matplotlib import rcParams
    from matplotlib.figure import Figure

    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "ballsat", "font.size": 9})
    return Figure(figsize=(width, height), layout="constrained")


def _save(figure: Any, name: str) -> None:
    PICTURES.mkdir(exist_ok=True)
    figure.savefig(PICTURES / name, metadata={"Date": None, "Creator": None})


def cactus(times: dict[str, list[float]], title: str) -> None:
    figure = _figure(6.4, 3.4)
    axes = figure.subplots()
    for (name, seconds), marker in zip(times.items(), "osD^", strict=False):
        axes.semilogy(range(1, len(seconds) + 1), sorted(seconds), marker=marker, ms=4, label=name)
    axes.set(title=title, xlabel="runs solved", ylabel="seconds for each")
    axes.locator_params(axis="x", integer=True)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend()
    _save(figure, "cactus.svg")


def growth(by_radius: dict[str, Curves], by_variables: Curves, certified: dict[int, float]) -> None:
    def draw(axes: Any, curves: Curves, bases: list[float], x: str) -> None:
        for (name, curve), marker in zip(curves.items(), "s^Dv", strict=True):
            axes.semilogy(list(curve), list(curve.values()), marker=marker, ms=4, label=name)
        ends = [min(min(c) for c in curves.values()), max(max(c) for c in curves.values())]
        for base in bases:
            axes.semilogy(ends, [base**end for end in ends], color="grey", lw=0.6, ls="--")
            axes.text(ends[1], base ** ends[1], f" {base:g}^{x}", color="grey", va="center")
        axes.set(xlim=(ends[0] - 0.5, ends[1] * 1.25))
        axes.minorticks_off()

    figure = _figure(6.4, 7.2)
    panels = figure.subplots(3, 2, sharex=True, sharey=True)
    for axes, (family, curves) in zip(panels.flat, by_radius.items(), strict=True):
        draw(axes, curves, [3, 2.562], "r")
        axes.set(title=family, xticks=range(4, 17, 4))
    figure.supxlabel("radius r")
    figure.supylabel("leaves")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    _save(figure, "growth-radius.svg")
    figure = _figure(6.4, 3.8)
    axes = figure.subplots()
    draw(axes, by_variables, [1.5, 1.439], "n")
    axes.semilogy(list(certified), list(certified.values()), "k", lw=1, label="certified bound")
    axes.legend(loc="upper left")
    axes.set(title="whole search, unsatisfiable random 3-SAT", xlabel="n", ylabel="leaves")
    _save(figure, "growth-variables.svg")


def certified_base(bases: Curves) -> None:
    figure = _figure(6.4, 3.4)
    axes = figure.subplots()
    for name, curve in bases.items():
        axes.semilogx(list(curve), list(curve.values()), lw=1.2, label=name)
    known = {1.619: "Monien and Speckenmeyer", 1.5: "Dantsin et al.", 1.439: "the paper"}
    for base, name in known.items():
        axes.axhline(base, color="grey", lw=0.6, ls="--")
        x, side = (10**6, "right") if base > 1.6 else (30, "left")  # clear of the curves
        axes.text(x, base + 0.003, f"{base}, {name}", color="grey", ha=side)
    axes.set(title="certified base for 3-SAT", xlabel="variables", ylabel="b in b^n leaves")
    axes.legend(loc="upper right")
    _save(figure, "certified-base.svg")


def ball_base(bases: dict[int, float]) -> None:
    figure = _figure(6.4, 3.4)
    axes = figure.subplots()
    axes.semilogx(list(bases), list(bases.values()), lw=1.2)
    for base, name in {3: "three-way branching", 2.733: "Scheder", 2.562: "the paper"}.items():
        axes.axhline(base, color="grey", lw=0.6, ls="--")
        x, side = (10**6, "right") if base > 2.6 else (30, "left")  # clear of the curve
        axes.text(x, base + 0.006, f"{base}, {name}", color="grey", ha=side)
    axes.set(title="certified base of ball", xlabel="radius", ylabel="b in b^r leaves")
    axes.set_ylim(2.5, 3.05)
    _save(figure, "ball-base.svg")


def family(work: Curves, fit: Callable[[dict[int, float]], float]) -> None:
    figure = _figure(6.4, 3.8)
    axes = figure.subplots()
    for (name, curve), marker in zip(work.items(), "os^Dv<>P", strict=True):
        label = f"{name}: {fit(curve):.2f}"
        axes.semilogy(list(curve), list(curve.values()), marker=marker, ms=4, label=label)
    axes.set(title="satisfiable random 3-SAT, density 4.26", xlabel="n", ylabel="counted work")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper")
    _save(figure, "family.svg")

"""From a user's file to the same file, repaired."""

import csv
import itertools
import random
import warnings
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import all_models, dimacs, k_sat, least_distance, lines, random_clause, run

import ballsat

pytestmark = pytest.mark.filterwarnings("ignore:.*Kconfig's defaults")

KERNEL = ["NET", "NET_MODULE", "WIFI", "HZ=100", "HZ=250", "CRYPTO", "DEBUG", "NAME=", "NAME=a b"]
RULES = [[-1, -2], [-3, 1], [4, 5], [-4, -5], [-3, 6], [-8, -9], [7, -7]]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("configurations")


def model_file(folder, names, clauses, opening="c"):
    comments = "".join(f"{opening} {v} {name}\n" for v, name in enumerate(names, 1))
    used = [*clauses, [len(names), -len(names)]]
    (folder / "model.cnf").write_text(comments + dimacs(used), encoding="utf-8")
    return folder / "model.cnf"


def repair(folder, formula, content, **options):
    (folder / "centre").write_bytes(content if isinstance(content, bytes) else content.encode())
    (folder / "fixed").unlink(missing_ok=True)
    result = ballsat.nearest(formula, folder / "centre", output=folder / "fixed", **options)
    return result, (folder / "fixed").read_bytes() if result.model else None


@pytest.mark.parametrize(
    ("before", "assume", "after", "changes"),
    [
        (
            "# top\nCONFIG_NET=m\n\nCONFIG_WIFI=y # mine\nCONFIG_HZ=250\n",
            ["WIFI"],
            "# top\nCONFIG_NET=y\n\nCONFIG_WIFI=y # mine\nCONFIG_HZ=250\nCONFIG_CRYPTO=y\n",
            {"NET": ("m", "y"), "CRYPTO": (None, "y")},
        ),
        (
            '# CONFIG_NET is not set\nCONFIG_WIFI=n\nCONFIG_HZ=250\nCONFIG_NAME=""',
            {"NET": "m", "HZ": 100, "CONFIG_NAME": "a b"},
            'CONFIG_NET=m\nCONFIG_WIFI=n\nCONFIG_HZ=100\nCONFIG_NAME="a b"',
            {"NET": ("n", "m"), "HZ": ("250", "100"), "NAME": ("", "a b")},
        ),
        (
            "NET=m\nHZ=300\n",
            ["NET=n"],
            "# NET is not set\nHZ=300\n# WIFI is not set\n",
            {"NET": ("m", "n"), "WIFI": (None, "n")},
        ),
        (
            "Option;Value\nNET;m\nHZ;100\nDEBUG;\nWIFI;No\n",
            ["HZ=250", "DEBUG"],
            "Option;Value\nNET;m\nHZ;250\nDEBUG;Yes\nWIFI;No\n",
            {"HZ": ("100", "250"), "DEBUG": (None, True)},
        ),
        (
            ",name,value\n0,NET,0\n1,HZ,100\n2,DEBUG,1\n",
            ["NET"],
            ",name,value\n0,NET,1\n1,HZ,100\n2,DEBUG,1\n",
            {"NET": ("n", "y")},
        ),
    ],
)
def test_only_the_repair_is_written(folder, before, assume, after, changes):
    formula = ballsat.read_dimacs(model_file(folder, KERNEL, RULES))
    result, written = repair(folder, formula, before, assume=assume)
    assert (written.decode(), result.changes) == (after, changes)
    assert result.distance == sum(old is not None for old, _ in changes.values())


@pytest.mark.parametrize(
    ("before", "assume", "after"),
    [
        ("CONFIG_HZ=300\n", "HZ=100", "CONFIG_HZ=100\n"),
        ("HZ,300\nDEBUG,1\n", "HZ=100", "HZ,100\nDEBUG,1\n"),
    ],
)
def test_a_pin_overrules_a_value_that_was_left_free(folder, before, assume, after):
    formula = ballsat.read_dimacs(model_file(folder, KERNEL, RULES))
    result, written = repair(folder, formula, before, assume=[assume])
    assert written.decode() == after and len(result.changes) == 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Feature,Selected,Default\nWIFI,1,0\nNET,0,0\nDEBUG,ye,0\n", "2 columns of values"),
        ("Selected,Feature,Cost\n1,WIFI,0\n0,NET,0\n", "2 columns of values"),
        ("old,name,new\n0,WIFI,1\n1,NET,0\n", "2 columns of values"),
        ("WIFI,1\nNET,0\n-DEBUG,1\n", "values or numbers"),
        ("WIFI,0\nNET,0\nDEBUG,CRYPTO\n", "values or numbers"),
        ("WIFI 1 NET 0", "values or numbers"),
        ("1,0\nWIFI,NET\n", "values or numbers"),
        ("WIFI,1,,NET,0\nDEBUG,1,,CRYPTO,0", "values or numbers"),
        ("<configuration><Feature name='NET'/></configuration>", "no <feature>"),
    ],
)
def test_what_has_no_single_reading_is_refused(folder, content, words):
    formula = ballsat.read_dimacs(model_file(folder, KERNEL, RULES))
    with pytest.raises(ballsat.InputError, match=words):
        repair(folder, formula, content)


def test_a_number_that_is_another_variables_name_is_refused(folder):
    formula = ballsat.read_dimacs(model_file(folder, ["A", "1", "B"], [[-1], [2]]))
    for content in "1\n", "B\n-1\n":
        with pytest.raises(ballsat.InputError, match=r"'1' may be .* double quotes"):
            repair(folder, formula, content)
    assert repair(folder, formula, '"1"\n')[0].distance == 0
    assert repair(folder, formula, "1 0\n")[0].distance == 1


def test_a_sign_does_not_turn_off_half_of_a_tristate(folder):
    formula = ballsat.read_dimacs(model_file(folder, ["A", "A_MODULE"], [[-1, -2]]))
    with pytest.raises(ballsat.InputError, match=r"still allow A=m; assume A=n .* or -1 "):
        repair(folder, formula, "A=m\n", assume=["-A"])
    assert repair(folder, formula, "A=m\n", assume=["A=n"])[0].model == [-1, -2]
    assert repair(folder, formula, "A=m\n", assume=[-1])[0].model == [-1, 2]


def test_a_stray_comment_does_not_decide_what_counts_as_off(folder):
    formula = ballsat.read_dimacs(model_file(folder, ["solutions"], [[2, 3]]))
    with pytest.raises(ballsat.InputError, match="names only 'solutions'"):
        repair(folder, formula, "2\n", unlisted="off")
    assert repair(folder, formula, "solutions\n", unlisted="off")[0].distance == 0


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("feature,selected\nWIFI,yes\nCRYPOT,yes\n", ":3: 'CRYPOT' .* did you mean 'CRYPTO'"),
        ("CRYPOT,no\nWIFI,yes\n", ":1: 'CRYPOT'"),
        ("Heating,1\nWIFI,1\n", ":1: 'Heating'"),
        ("Heating,selected\nWIFI,selected\n", ":1: 'Heating'"),
        ("HZZ,250\nWIFI,1\n", ":1: 'HZZ'"),
        ("WIFI,Heating,NET\n1,0,1\n", ":1: 'Heating'"),
        ("CONFIG_WIFI,CONFIG_NTE,CONFIG_DEBUG\n1,0,1\n", ":1: 'CONFIG_NTE'"),
        ("WIFI,m\nNET,y\n", ":1: 'm' is no value for 'WIFI'"),
        ("<configuration><feature name='NET'/><feature name='X' manual='selected'/>", "'X' is not"),
        ("CONFIG_NET=y\nCONFIG_WIFI=m\n", ":2: 'WIFI' is a boolean"),
        ("CONFIG_NET=y\nCONFIG_WIFI=yse\n", ":2: 'yse' is no value"),
        ('#include "base"\nCONFIG_NET=y\n', ":1: #include is not followed"),
        ('NET\n#include "base"\n', ":2: #include is not followed"),
    ],
)
def test_no_setting_is_passed_over(folder, content, words):
    formula = ballsat.read_dimacs(model_file(folder, KERNEL, RULES))
    with pytest.raises(ballsat.InputError, match=words):
        repair(folder, formula, content)
    assert not (folder / "fixed").exists()


@pytest.mark.parametrize("top", ["Part,Selected", "Component,enabled", "Order,2026", "Heating,"])
def test_a_header_or_a_title_is_no_misspelt_setting(folder, top):
    formula = ballsat.read_dimacs(model_file(folder, KERNEL, RULES))
    assert repair(folder, formula, f"{top}\nWIFI,yes\nCRYPTO,no\n", strict=True)[0].distance == 1


@pytest.mark.filterwarnings("ignore:.*not in the formula")
def test_a_module_of_another_version_is_built_in(folder):
    formula = ballsat.read_dimacs(model_file(folder, KERNEL, RULES))
    before = "# Automatically generated\n# CONFIG_GONE is not set\nCONFIG_DEBUG=m\n"
    result, written = repair(folder, formula, before)
    assert (result.changes, written.decode()) == ({"DEBUG": ("m", "y")}, before.replace("=m", "=y"))
    result, written = repair(folder, formula, f"{before}CONFIG_NET=n\nCONFIG_WIFI=m\n")
    assert result.changes == {"DEBUG": ("m", "y"), "WIFI": ("m", "n")} and b"=m" not in written


def test_a_formula_may_have_one_variable_for_y_and_m(folder):
    formula = ballsat.read_dimacs(model_file(folder, ["MODULES", "A", "B"], [[-2, 3]]))
    result, written = repair(folder, formula, "CONFIG_A=m\nCONFIG_B=n\n", assume=["A"])
    assert (result.distance, written) == (1, b"CONFIG_A=m\nCONFIG_B=y\n")


def test_kmax_types(folder):
    names = ["CONFIG_A hidden_bool", "CONFIG_UID nonbool 7", "CONFIG_T tristate", "CONFIG_B bool"]
    formula = ballsat.read_dimacs(model_file(folder, names, [[2], [-3, 4]]))
    assert repair(folder, formula, "CONFIG_UID=0\n")[0].distance == 0
    result, written = repair(folder, formula, "CONFIG_T=m\n# CONFIG_UID is not set\n", assume=["T"])
    assert result.changes["CONFIG_UID"] == ("n", "7")
    assert written == b"CONFIG_T=m\nCONFIG_UID=7\nCONFIG_B=y\n"


def test_unlisted_features_can_count_as_off(folder):
    formula = ballsat.read_dimacs(model_file(folder, ["A", "B", "C", "_X1"], [[-1, 2], [-3], [4]]))
    assert repair(folder, formula, "A\nC\n")[0].distance == 1
    result, written = repair(folder, formula, "A\nC\n", unlisted="off", assume=["A"])
    assert (result.distance, written) == (2, b"A\nB\n")
    assert result.changes == {"C": (True, False), "B": (False, True)}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("CONFIG_A=y\nCONFIG_B=y\nCONFIG_C=5\n", "2 options are not in the formula.*CONFIG_B"),
        ("CONFIG_A=y\n# CONFIG_A is not set\n", ":2: 'CONFIG_A' is set twice"),
        ("CONFIG_A=y\nCONFIG_c=0\n", ":2: .* left free"),
        ("A,1\nPrice,999\n", "1 option is not in the formula"),
        ('# CONFIG_A is not set\nCONFIG_c="n"\n', ":2: .* left free"),
    ],
)
def test_doubts_are_told_and_strict_refuses_them(folder, content, words):
    formula = ballsat.read_dimacs(model_file(folder, ["A", "c"], []))
    with pytest.warns(UserWarning, match=words) as caught:
        repair(folder, formula, content)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(ballsat.InputError, match=words):
        repair(folder, formula, content, strict=True)


def quote(name):
    return '"' + name.replace('"', '""') + '"'


def as_xml(choices):
    features = (
        f'\t<feature manual="{"un" * (not on)}selected" name={quoteattr(name)}/>'
        for name, on in choices
    )
    return ["<configuration>", *features, "</configuration>"]


FORMATS = {
    "kconfig": lambda cs: [f"CONFIG_{n}=y" if on else f"# CONFIG_{n} is not set" for n, on in cs],
    "signs": lambda cs: ["# mine", *("-" * (not on) + quote(n) for n, on in cs)],
    "words": lambda cs: [f"{quote(n)} = {'on' if on else 'off'}  # why" for n, on in cs],
    "rows": lambda cs: ["Feature,Wanted,Note", *(f"{quote(n)},{on:d},a note" for n, on in cs)],
    "columns": lambda cs: [
        ";".join(["Configuration", *(quote(n) for n, _ in cs)]),
        ";".join(["0", *(str(on).upper() for _, on in cs)]),
    ],
    "xml": as_xml,
}
ODD = ["=SUM(A1)", "-x", "a, b", 'say "hi"', "C# 7", "<&>", "Größe", "@home", "c", "x;y", "+A+"]


@settings(max_examples=60)
@given(st.integers(), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]), st.booleans())
@pytest.mark.parametrize("kind", [*FORMATS, "numbers"])
def test_round_trips(folder, kind, seed, encoding, selection):
    rng, n = random.Random(seed), 7
    names = [f"OPT_{v}" for v in range(n)] if kind == "kconfig" else rng.sample(ODD, n)
    clauses = k_sat(rng, n, 1.2) + k_sat(rng, n, 0.6, 2)
    formula = ballsat.read_dimacs(model_file(folder, names, clauses, "c varname"))
    centre, ending = random_clause(rng, n, rng.randint(2, n)), rng.choice(["\n", "\r\n", "\r"])
    choices = [(names[abs(x) - 1], x > 0) for x in centre]
    rows = FORMATS[kind](choices) if kind in FORMATS else [*map(str, centre), "0"]
    content = (ending.join(rows) + rng.choice(["", ending])).encode(encoding)
    unlisted = [v for v in range(1, n + 1) if v not in map(abs, centre)]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", ".*Kconfig's defaults")
        try:
            result, written = repair(folder, formula, content, unlisted=["free", "off"][selection])
        except ballsat.InputError as refusal:  # random clauses may look like a choice
            assert kind == "kconfig" and "default of a choice" in str(refusal)
            return
        off = [-v for v in unlisted if selection]
        assert result.distance == least_distance(clauses, n, centre + off)
        if not result.model:
            return
        is_whole = selection or kind != "kconfig"
        again, rewritten = repair(folder, formula, written, unlisted="off" if is_whole else "free")
    assert (again.distance, rewritten) == (0, written)
    assert again.model == result.model or not is_whole
    text = written.decode("utf-8" if content.isascii() and encoding == "cp1252" else encoding)
    assert sum(row not in text.split(ending) for row in rows) <= len(result.changes) + 1
    assert result.changes or written == content
    models = all_models(clauses, n)
    kept = [v - 1 for v in range(1, n + 1) if v not in unlisted or not result.values[v - 1]]
    assert (models[:, kept] == result.values[kept]).all(axis=1).sum() == 1  # none is needlessly on
    added = [names[v - 1] for v in unlisted if result.values[v - 1]]
    if not is_whole:
        gained = [line for line in text.split(ending)[len(rows) :] if line]
        agreed = FORMATS[kind]([(names[v - 1], result.values[v - 1]) for v in unlisted])
        assert set(gained) <= set(agreed)
        assert result.distance or written == content
    if kind == "xml":
        assert [f.get("name") for f in ElementTree.fromstring(text)][len(centre) :] == added
    if kind == "rows":
        cells = [row[0] for row in csv.reader(text.splitlines())][1 + len(centre) :]
        assert cells == ["'" * (name[0] in "=+-@") + name for name in added]


def test_conflicts_are_minimal():
    rng = random.Random(0)
    for _ in range(150):
        clauses, pins = [*k_sat(rng, 8, 3.5), [8, -8]], random_clause(rng, 8, rng.randint(1, 8))
        conflict = ballsat.nearest(clauses, "zeros", assume=pins).conflict

        def hold(literals, clauses=clauses):
            return len(all_models(clauses + [[x] for x in literals], 8)) > 0

        assert (conflict is None) == hold(pins)
        if conflict is not None:
            assert set(conflict) <= set(pins) and not hold(conflict)
            fewer = itertools.combinations(conflict, len(conflict) - 1) if conflict else ()
            assert all(map(hold, fewer))


def test_the_api_takes_names(folder):
    formula = ballsat.read_dimacs(model_file(folder, KERNEL, RULES))
    for centre in {"NET": False, "WIFI": True}, ["NET=n", "WIFI"], ["-NET", -2, 3]:
        assert ballsat.nearest(formula, centre).distance == 1
    result = ballsat.nearest(formula, "zeros", assume={"DEBUG": True, "WIFI": True, "NET": "m"})
    assert result.conflict == ["WIFI", "NET=m"]
    ballsat.nearest(formula, {"WIFI": 1, "HZ": 100}, output=folder / "list.txt")
    assert (folder / "list.txt").read_text() == "NET\nWIFI\nHZ=100\nCRYPTO\n"
    for centre in ["WIFFI"], {"WIFFI": True}, {"HZ": 7}, ["WIFI", "-WIFI"], {"WIFI": None}:
        with pytest.raises(ballsat.InputError):
            ballsat.nearest(formula, centre)


def test_verify_knows_that_an_option_has_one_value(tmp_path):
    model = model_file(tmp_path, KERNEL[:5], [[-1, -2], [-3, 1], [-4, -5], [4, 5]])
    assert run("verify", model, stdin="NET=m\nWIFI=n\nHZ=250\n").returncode == 0


def test_the_command(tmp_path):
    model, config = model_file(tmp_path, KERNEL, RULES), tmp_path / ".config"
    config.write_text(original := "CONFIG_NET=m\nCONFIG_WIFI=y\nCONFIG_HZ=100\nCONFIG_GONE=y\n")
    (tmp_path / "link").symlink_to(config)
    (fixed := tmp_path / "fixed.config").write_text("old")
    fixed.chmod(0o600)
    (notes := tmp_path / "notes.md").write_text("# Dear diary")

    def nearest(*flags):
        return run("nearest", model, "--center", config, "--assume", "WIFI", *flags)

    for target in tmp_path / "link", model, notes:
        assert "refusing" in nearest("-o", target).stderr
    done = nearest("--assume", "DEBUG,NET=m", "-o", fixed)
    assert done.returncode == 20 and "conflict: WIFI NET=m" in lines(done.stdout, "c")
    assert (config.read_text(), fixed.read_text()) == (original, "old")
    done = nearest("-o", fixed)
    assert done.returncode == 30 and done.stderr.count("warning") == 1
    assert done.stdout.endswith("c change NET: m -> y\nc add CRYPTO: y\n")
    assert fixed.read_text() == original.replace("=m", "=y") + "CONFIG_CRYPTO=y\n"
    assert fixed.stat().st_mode & 0o777 == 0o600 and len(list(tmp_path.iterdir())) == 5

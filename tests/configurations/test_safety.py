"""A repair harms no file, states its pins, guesses nothing for Kconfig, and drops no input."""

import gzip
import warnings
import zipfile
from itertools import repeat

import pytest
from support import EXAMPLES, dimacs, lines, run

import ballsat

pytestmark = pytest.mark.filterwarnings("ignore:.*Kconfig's defaults")

BOARD = ["NET", "WLAN", "CRYPTO", "INIT_A", "INIT_B", "DEBUG"]
RULES = [[-2, 1], [-2, 3], [4, 5], [-4, -5]]
# X holds if just one of X==y and X==m does. NFS needs the driver built in.
KMAX4 = ["CONFIG_E", "CONFIG_E==y", "CONFIG_E==m", "CONFIG_NFS", "k!0", "CONFIG_HZ"]
KMAX4 += ["__VISIBILITY__CONFIG_HZ", "PREDICATE_CONFIG_HZ>9"]
KMAX4_RULES = [[-1, 2, 3], [-1, -2, -3], [1, -2, 3], [1, 2, -3], [-4, 2], [5], [6], [7], [8]]


@pytest.fixture
def repair(tmp_path):
    def repair(content, names=BOARD, rules=RULES, centre="my.config", target="out", **options):
        comments = "".join(f"c {v} {name}\n" for v, name in enumerate(names, 1))
        (tmp_path / "m.cnf").write_text(comments + dimacs([*rules, [len(names), -len(names)]]))
        (tmp_path / centre).write_text(content)
        formula, output = ballsat.read_dimacs(tmp_path / "m.cnf"), tmp_path / target
        result = ballsat.nearest(formula, tmp_path / centre, output=output, **options)
        return result, output.read_text()

    return repair


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("model.xml", "<featureModel><struct><feature name='NET'/></struct></featureModel>"),
        ("pom.xml", "<project><configuration><a>1</a></configuration></project>"),
        ("logback.xml", "<configuration><root level='info'/></configuration>"),
        ("web.config", "<configuration><appSettings/></configuration>"),
        ("other.xml", "<configuration><feature name='Car' manual='selected'/></configuration>"),
        ("people.csv", "name,paid\nAda,1\nBo,0\n"),
        ("costs.csv", "NET,1\nRent,0\nFood,1\n"),
        ("numbers.csv", "10,20\n30,40\n"),
        ("clauses", "1 2 0\n1 3 0\n"),
        (".env", 'DEBUG=y\nSECRET="x"\n'),
        ("notes", "buy milk\n"),
        ("notes.md", "# Plans\n# More plans\n"),
        ("script.py", "import os\nflags = [1, 0]\n"),
        ("webpack.config.js", "# nothing\n"),
        ("Kconfig", "config NET\n\tbool\n"),
        ("Makefile", "all:\n\tcc\nDEBUG=y\n"),
        ("quotes", '"a" ' * 40 + "!\n"),
        ("a.tar.gz", "!"),
        ("program.config", "\x7fELF\0\0\0\0"),
    ],
    ids=lambda text: text[:12],
)
def test_other_files_are_not_replaced(repair, tmp_path, name, content):
    (tmp_path / name).write_text(content)
    with pytest.raises(ballsat.InputError, match="refusing"):
        repair("NET,1\nWLAN,0\n", centre="c" + name[-4:], target=name)
    assert (tmp_path / name).read_text() == content


def test_neither_a_link_nor_a_zip_hides_another_file(repair, tmp_path):
    (tmp_path / "notes").write_text("buy milk\n")
    (tmp_path / ".config").symlink_to("notes")
    with zipfile.ZipFile(tmp_path / "kept.zip", "w") as archive:
        archive.writestr("centre", "NET\n")
        archive.writestr("README", "buy milk\n")
    for name in ".config", "kept.zip":
        with pytest.raises(ballsat.InputError, match="refusing"):
            repair("NET\n", target=name)


@pytest.mark.filterwarnings("ignore:.*not in the formula")
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("old.txt", b"NET\n-WLAN\n"),
        ("old.txt", b"s SATISFIABLE\nv 1 -2 0\n"),
        ("old.txt", b"CONFIG_NET=y\nCONFIG_GONE=y\n"),
        ("old.csv", "feature;on\nNET;1\n".encode("utf-16")),
        ("old.xml", b"<configuration><feature name='NET'/></configuration>"),
        ("old", gzip.compress(b"NET\n", mtime=0)),
        ("board_defconfig", b"CONFIG_OTHER=y\n"),
    ],
)
def test_earlier_configurations_are_replaced(repair, tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    centre = "# CONFIG_NET is not set\nCONFIG_GONE=y\n"
    assert repair(centre, target=name)[1] == centre


@pytest.mark.parametrize(
    ("before", "assume", "gained"),
    [
        ("CONFIG_NET=y\n", [], ""),
        ("CONFIG_WLAN=y\n", [], ""),
        ("CONFIG_WLAN=y\n", ["WLAN"], "CONFIG_NET=y\nCONFIG_CRYPTO=y\n"),
        ("CONFIG_NET=y\n", ["WLAN=n"], "# CONFIG_WLAN is not set\n"),
        ("CONFIG_NET=y\n", ["-INIT_A"], "# CONFIG_INIT_A is not set\nCONFIG_INIT_B=y\n"),
        ("# All defaults\n", [], ""),
        ("# All defaults\n", ["DEBUG"], "CONFIG_DEBUG=y\n"),
        ("CONFIG_CRYPTO=y\n# NET is not set by us\n", ["WLAN"], "CONFIG_NET=y\nCONFIG_WLAN=y\n"),
    ],
)
def test_kconfig_gains_only_the_pins_and_what_they_need(repair, before, assume, gained):
    result, written = repair(before, assume=assume)
    assert (result.distance, written) == (0, before + gained)
    assert len(result.changes) == gained.count("\n")


def test_one_alternative_is_written_with_what_it_needs_but_no_number(repair):
    rules = [[-1, 2, 3], [-2, 4], [-3, 4], [-4, 5]]
    names = ["A", "B", "C", "D", "NAME nonbool 7"]
    written = repair("CONFIG_A=y\n", names, rules, assume=["A"])[1]
    assert written in [f"CONFIG_A=y\nCONFIG_{one}=y\nCONFIG_D=y\n" for one in "BC"]


@pytest.mark.parametrize(("rule", "gained"), [([-1, 2, 3], ""), ([-1, 3], "CONFIG_HZ=250\n")])
def test_a_number_is_written_only_if_some_value_will_not_do(repair, rule, gained):
    written = repair("CONFIG_A=y\n", ["A", "HZ=100", "HZ=250"], [rule, [-2, -3]], assume=["A"])[1]
    assert written == "CONFIG_A=y\n" + gained


def test_a_dependency_is_not_met_by_a_far_option_that_selects(repair):
    names, rules = (
        ["A", "FAR", "B", "BUS", "C", "D"],
        [[-1, 3], [-3, 4, 2], [-2, 3], [-5, 4], [-6, 4]],
    )
    changes = repair("# All defaults\n", names, rules, assume=["A"])[0].changes
    assert list(changes) == ["A", "B", "BUS"]


def test_a_repair_that_cannot_be_traced_is_refused(repair, tmp_path, monkeypatch):
    monkeypatch.setattr("ballsat.repair.needs.BUDGET", 0)
    with pytest.raises(ballsat.InputError, match="too tangled"):
        repair("CONFIG_DEBUG=y\n", assume=["WLAN"])
    assert not (tmp_path / "out").exists()


def test_a_run_that_is_stopped_before_its_needs_are_traced_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr("ballsat.repair.needs.Needs.steps", lambda _: repeat(None))
    formula = ballsat.read_dimacs(EXAMPLES / "kernel.cnf")
    (tmp_path / "defconfig").write_text("CONFIG_NET=y\n")
    options = {"assume": ["ROOT_NFS"], "output": tmp_path / "out", "time_limit": 0.2}
    assert ballsat.nearest(formula, tmp_path / "defconfig", **options).status == "UNKNOWN"
    assert not (tmp_path / "out").exists()


def test_a_valid_defconfig_comes_back_with_no_warning(tmp_path):
    (tmp_path / "defconfig").write_bytes(content := b"# Mine\r\nCONFIG_ROOT_NFS=y")
    flags = ["nearest", EXAMPLES / "kernel.cnf", "--center", "defconfig", "-o", "out"]
    done = run(*flags, cwd=tmp_path)
    assert (done.returncode, done.stderr, (tmp_path / "out").read_bytes()) == (30, "", content)
    assert "c add" not in done.stdout and "defaults for them were not checked" in done.stdout
    assert "expand it first" in run(*flags, "--strict", cwd=tmp_path).stderr


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("NET\n", "NET\n-WLAN\n"),
        ("NET = on\n", "NET = on\nWLAN=off\n"),
        ("1 0\n", "1 -2 0\n"),
        ("NET,Yes\n", "NET,Yes\nWLAN,No\n"),
        ("NET,1\nWLAN,\n", "NET,1\nWLAN,0\n"),
        (
            "<configuration/>",
            '<configuration>\n\t<feature manual="unselected" name="WLAN"/>\n</configuration>',
        ),
    ],
)
def test_every_format_states_a_pin_that_is_off(repair, before, after):
    result, written = repair(before, rules=[], centre="centre", assume=["-WLAN"])
    assert (result.changes, written) == ({"WLAN": (None, False)}, after)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("CONFIG_NET=n\nCONFIG_WLAN=y\n", "leaves 4 of the formula's 6 options .* expand it first"),
        ("CONFIG_WLAN=n\n# NET is not set\n", ":2: 'NET' lacks CONFIG_"),
        ("# CONFIG_NET is not set by us\n", ":1: .* in a longer comment"),
    ],
)
def test_what_is_unknown_is_told_and_strict_refuses_it(repair, content, words):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        repair(content)
    with pytest.raises(ballsat.InputError, match=words) as refusal:
        repair(content, strict=True)
    assert str(refusal.value) == f"{caught[0].message} (refused by strict)"


def test_a_file_that_kconfig_expanded_is_whole(repair):
    content = "#\n# Automatically generated file; DO NOT EDIT.\n#\n# CONFIG_NET is not set\n"
    assert repair(content, strict=True)[1] == content


def test_a_pin_that_the_file_cannot_state_is_refused(repair):
    with pytest.raises(ballsat.InputError, match="cannot state them: '_X1'"):
        repair("CONFIG_A=y\n", ["A", "_X1"], [], assume=[2])


def test_a_string_that_the_formula_does_not_type_is_not_set_to_y(repair):
    """ARCH has a default under every member of the choice. ARM depends on MMU."""
    names = ["X86", "ARM", "MIPS", "ARCH", "MMU"]
    rules = [[1, 2, 3], [-1, -2], [-1, -3], [-2, -3], [-1, 4], [-2, 4], [-3, 4], [-2, 5]]
    changes = repair("CONFIG_X86=y\n", names, rules, assume=["ARM"])[0].changes
    assert changes == {
        "X86": ("y", "n"),
        "ARM": (None, "y"),
        "MIPS": (None, "n"),
        "MMU": (None, "y"),
    }


def test_names_may_hold_signs_and_dots(repair):
    names, before = ["usb-2", "libc++", "v1.2 bool"], "CONFIG_usb-2=y\n# CONFIG_libc++ is not set\n"
    result, written = repair(before, names, [[-1, 2], [-2, 3]], assume=["usb-2"])
    assert (result.distance, written) == (1, "CONFIG_usb-2=y\nCONFIG_libc++=y\nCONFIG_v1.2=y\n")


@pytest.mark.parametrize(
    ("before", "assume", "changes"),
    [
        ("CONFIG_E=m\nCONFIG_NFS=y\n", ["NFS"], {"CONFIG_E": ("m", "y")}),
        ("# CONFIG_E is not set\nCONFIG_NFS=y\n", ["NFS"], {"CONFIG_E": ("n", "y")}),
        (
            "CONFIG_E=y\nCONFIG_HZ=250\n# CONFIG_NFS is not set\n",
            ["-CONFIG_E"],
            {"CONFIG_E": ("y", "n")},
        ),
        ("CONFIG_NFS=y\n", ["NFS"], {"CONFIG_E": (None, "y")}),
        ("CONFIG_NFS=n\n", ["E=m"], {"CONFIG_E": (None, "m")}),
    ],
)
def test_kmax_4(repair, before, assume, changes):
    result, written = repair(before, KMAX4, KMAX4_RULES, assume=assume)
    [(old, new)] = changes.values()
    assert (result.changes, result.distance) == (changes, old is not None)
    assert ("# CONFIG_E is not set" if new == "n" else f"CONFIG_E={new}") in written.splitlines()
    assert written.count("\n") == before.count("\n") + (old is None)


def test_a_list_gains_the_pinned_value_of_an_option_that_is_on(repair):
    written = repair("CONFIG_E\n", KMAX4[:3], KMAX4_RULES[:4], centre="list", assume=["E=m"])[1]
    assert written == "CONFIG_E\nCONFIG_E==m\n"


@pytest.mark.parametrize("new", "ny")
def test_a_module_is_reported_as_it_was_written(repair, new):
    result, written = repair("CONFIG_S=m\n", ["CONFIG_S tristate"], [], assume=[f"S={new}"])
    assert result.changes == {"CONFIG_S": ("m", new)} and "=m" not in written


@pytest.mark.filterwarnings("ignore:.*set twice")
@pytest.mark.parametrize("second", ["CONFIG_DEBUG=y", "# CONFIG_DEBUG is not set"])
def test_every_line_for_an_option_is_rewritten(repair, second):
    written = repair(f"CONFIG_DEBUG=y\n{second}\n", assume=["DEBUG=n"])[1]
    assert written == 2 * "# CONFIG_DEBUG is not set\n"


def test_a_list_quotes_names_with_blanks(repair):
    names = ["Radio", '"Power Supply"']
    written = repair("Radio\n", names, [[-1, 2]], unlisted="off", assume=["Radio"])[1]
    assert written == 'Radio\n"Power Supply"\n'


def test_cells_may_be_numbers_in_any_notation(repair):
    before = "NET,0.00E+00\nWLAN,1E+00\nHZ,2.5E+02\n"
    result, written = repair(before, ["NET", "WLAN", "HZ=250"], [[1], [3]], centre="c.csv")
    assert (result.distance, written) == (1, before.replace("0.00", "1.00"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"NET": true}', "JSON is not read.*CSV"),
        ('[\n  "NET",\n  "WLAN"\n]', "JSON is not read"),
        ("feature,on\nNET,0.5\nWLAN,0.7\n", ":2: '0.5' is no value for 'NET'"),
        ("v" + " 12" * 60 + " !", "not a variable's name"),
        ("NET=" + " " * 100_000 + 'x "', "has no value"),
        ("# NET is not set" + " " * 100_000 + "x\n!", "no setting|not a variable's name"),
        ("NET" + " #" * 100_000 + "\n!", "not a variable's name"),
    ],
    ids=range(7),
)
def test_faults_are_named_and_no_pattern_hangs(repair, content, words):
    with pytest.raises(ballsat.InputError, match=words):
        repair(content, centre="centre")


def test_a_blank_table_is_filled_in_one_pass(repair):
    names = [f"F{v}" for v in range(4000)]
    before = "ON,1\n" + "".join(f"{name},\n" for name in names)
    written = repair(before, [*names, "ON"], [[v] for v in range(1, 4001)], centre="c.csv")[1]
    assert written == before.replace(",\n", ",1\n")


def test_a_repeated_centre_is_refused_and_the_last_output_counts(tmp_path):
    flags = ["nearest", EXAMPLES / "laptop.cnf", "--center", "ones", "-o", "a", "-o", "b"]
    done = run(*flags, "--center", "zeros", cwd=tmp_path)
    assert done.returncode == 2 and "--center takes one file; merge them" in done.stderr
    done = run(*flags, cwd=tmp_path)
    assert "--output takes one" in done.stderr and [p.name for p in tmp_path.iterdir()] == ["b"]


@pytest.mark.parametrize(
    "line", ["c t wmc", "c t pwmc", "c p weight -1 0.3 0", "c weights .3 .7", "c w 1 0.3"]
)
def test_a_weighted_file_is_not_counted(line):
    done = run("models", "--count", stdin=f"{line}\np cnf 1 1\n1 0\n")
    assert done.returncode == 1 and "weighted model counter" in done.stderr
    assert not lines(done.stdout, "s")


def test_counts_for_the_competition():
    text = "c weight 3 graph\nc t pmc\np cnf 3 1 2\nc p show 1 2 0\n1 2 0\n"
    assert "s exact arb int 3" in lines(
        run("models", "--count", "--strict", stdin=text).stdout, "c"
    )


def test_a_gate_that_follows_a_pin_hides_no_dependency(repair):
    """As z3 encodes "A depends on B && C": k!1 is their NAND, and comes first."""
    rules = [[2, 4], [3, 4], [1, 4], [-4, -1, -2, -3], [-1, 2], [-1, 3]]
    changes = repair("# All defaults\n", ["A", "B", "C", "k!1"], rules, assume=["A"])[0].changes
    assert list(changes) == ["A", "B", "C"]

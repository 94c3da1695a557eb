"""A repair changes a hidden option only through a rule, or if it is pinned by name."""

import pytest
from support import dimacs, run

import ballsat

pytestmark = pytest.mark.filterwarnings("ignore:.*Kconfig's defaults")

NAMES = ["APP bool", "CXX hidden_bool", "CC bool", "LIB bool", "OTHER bool", "HAS hidden_bool"]
APP, CXX, CC, LIB, OTHER, HAS = range(1, 7)
NEEDS = [[-APP, CXX]]
EXPANDED = "# Automatically generated\n# CONFIG_OTHER is not set\n"


@pytest.fixture
def repair(tmp_path):
    def repair(rules, content, *pins, names=NAMES):
        comments = "".join(f"c {v} {name}\n" for v, name in enumerate(names, 1))
        (tmp_path / "m.cnf").write_text(comments + dimacs([*rules, [len(names), -len(names)]]))
        (tmp_path / ".config").write_text(content)
        formula, output = ballsat.read_dimacs(tmp_path / "m.cnf"), tmp_path / "new.config"
        result = ballsat.nearest(formula, tmp_path / ".config", assume=pins, output=output)
        return result, output.read_text() if result else None

    return repair


@pytest.mark.parametrize("content", [EXPANDED, "CONFIG_OTHER=y\n", "# CONFIG_CXX is not set\n"])
@pytest.mark.parametrize(
    "more",
    [[], [[-CXX, CC]], [[-CXX, -OTHER, LIB]], [[-CC, CXX]], [[-CXX, HAS], [CXX, -HAS]]],
    ids=["none", "a dependency", "a condition", "another user", "a follower"],
)
def test_no_other_clause_passes_for_a_rule(repair, tmp_path, content, more):
    with pytest.raises(ballsat.InputError, match=r"hidden option '(CXX|HAS)'.* no rule"):
        repair(NEEDS + more, content, "APP")
    assert not (tmp_path / "new.config").exists()


def test_a_rule_is_followed(repair):
    written = repair([*NEEDS, [-CC, CXX], [-CXX, CC]], EXPANDED, "APP")[1]
    assert written == EXPANDED + "CONFIG_APP=y\nCONFIG_CC=y\n"


def test_a_pin_by_name_is_trusted(repair):
    assert repair(NEEDS, EXPANDED, "APP", "CXX")[1] == EXPANDED + "CONFIG_APP=y\nCONFIG_CXX=y\n"


def test_another_way_is_taken_even_if_it_is_longer(repair):
    result, _ = repair([[-APP, CXX, OTHER]], EXPANDED, "APP")
    assert result.changes == {"OTHER": ("n", "y"), "APP": (None, "y")}


def test_one_that_is_on_stays_on(repair):
    assert repair(NEEDS, EXPANDED + "CONFIG_CXX=y\n", "APP")[0].distance == 0
    with pytest.raises(ballsat.InputError, match="hidden option 'CXX'"):
        repair([[-APP, -CXX]], EXPANDED + "CONFIG_CXX=y\n", "APP")


def test_what_keeps_one_on_is_not_turned_off_while_a_pin_needs_it(repair):
    rules, content = [*NEEDS, [-CC, CXX]], EXPANDED + "CONFIG_CC=y\nCONFIG_CXX=y\n"
    assert repair(rules, content, "CC=n")[0].changes == {"CC": ("y", "n")}
    with pytest.raises(ballsat.InputError, match="hidden option 'CXX'"):
        repair(rules, content, "CC=n", "APP")


def test_an_expanded_file_shows_that_a_visible_option_selects_one(repair):
    result, _ = repair([*NEEDS, [-OTHER, CXX]], EXPANDED, "OTHER", "APP")
    assert result.changes == {"OTHER": ("n", "y"), "APP": (None, "y")}


def test_a_select_does_not_stand_in_for_what_a_member_of_a_choice_depends_on(repair):
    names = ["OLD choice_bool", "ARC choice_bool", "LEGACY bool", "CPU bool", "BOARD bool"]
    names.append("HAS hidden_bool")
    old, arc, legacy, cpu, board = range(1, 6)
    rules = [[old, arc], [-old, -arc], [-legacy, arc], [-arc, cpu, legacy], [-cpu, board]]
    content = "# Automatically generated\nCONFIG_OLD=y\n"
    content += "".join(f"# CONFIG_{name} is not set\n" for name in ("LEGACY", "CPU", "BOARD"))
    assert set(repair(rules, content, "OLD=n", names=names)[0].changes) == {
        "OLD",
        "ARC",
        "CPU",
        "BOARD",
    }
    assert "CPU" not in repair(rules, content, "LEGACY", names=names)[0].changes


def test_a_visible_option_that_selects_a_member_is_not_called_hidden(repair):
    names = ["OLD choice_bool", "ARC choice_bool", "LEGACY bool", "CPU bool", "HAS hidden_bool"]
    old, arc, legacy, cpu = range(1, 5)
    rules = [[old, arc], [-old, -arc], [-legacy, arc], [-arc, cpu, legacy]]
    content = "# Automatically generated\nCONFIG_OLD=y\n"
    content += "# CONFIG_LEGACY is not set\n# CONFIG_CPU is not set\n"
    with pytest.raises(ballsat.InputError, match="turn on 'LEGACY' to select a member of a choice"):
        repair(rules, content, "OLD=n", "CPU=n", names=names)
    assert repair(rules, content, "OLD=n", "CPU=n", "LEGACY", names=names)[0]


def test_a_line_added_by_hand_is_not_called_valid(repair):
    assert repair(NEEDS, EXPANDED + "CONFIG_APP=y\n")[0].changes == {"APP": ("y", "n")}


def test_a_defconfig_shows_what_is_on_by_what_it_sets(repair):
    rules, content = [*NEEDS, [-LIB, CXX]], "CONFIG_LIB=y\n"
    assert repair(rules, content)[1] == content
    assert repair(rules, content, "APP")[1] == content + "CONFIG_APP=y\n"


def test_a_comparison_with_the_host_is_no_rule(repair):
    names = [*NAMES[:5], "Compare(Name('HOST_GCC')) hidden_bool"]
    with pytest.raises(ballsat.InputError, match="hidden option"):
        repair([*NEEDS, [-CXX, HAS], [CXX, -HAS]], EXPANDED, "APP", names=names)


def test_a_wrong_unit_clause_leaves_a_valid_file_as_it_is(repair):
    content = EXPANDED + "CONFIG_CXX=y\nCONFIG_APP=y\n"
    result, written = repair([[-CXX], [-APP, CXX, HAS], [-HAS, APP]], content)
    assert (result.distance, result.changes, written) == (0, {}, content)


def test_pins_that_clash_by_themselves_are_still_a_conflict(repair):
    assert repair([*NEEDS, [-APP, -LIB]], EXPANDED, "APP", "LIB")[0].conflict == ["APP", "LIB"]


def test_the_command_exits_with_an_error_and_no_answer(repair, tmp_path):
    repair(NEEDS, EXPANDED)
    done = run("nearest", "m.cnf", "--center", ".config", "--assume", "APP", "-q", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "") and "pin the hidden option too" in done.stderr

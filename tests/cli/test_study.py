"""`plan`, `code` and `trace`."""

import json
import random
import re
from collections import Counter
from xml.etree import ElementTree

import pytest
from support import EXAMPLES, k_sat, random_clause, run, start

from ballsat.cover.cases import RULES
from ballsat.cover.plan import Plan

DISJOINT = EXAMPLES / "disjoint.cnf"


def test_plan_is_what_cover_then_does(cnf, tmp_path):
    path = cnf(k_sat(random.Random(0), 30))
    run("solve", path, "--method", "cover", "--stats", tmp_path / "s")
    stats, text = json.loads((tmp_path / "s").read_text()), run("plan", path).stdout
    assert text == run("plan", "--variables", 30).stdout
    assert f"code size    {stats['code_size']:,} words" in text
    assert f"leaf bound   {stats['leaf_bound']:,} = " in text
    assert "1.439^n" in text and "1.500^n" in text


def test_plan_shows_the_bound_that_ball_certifies(cnf, tmp_path):
    path = cnf(k_sat(random.Random(0), 100))
    flags = "--center", "ones", "--radius", 25, "--method", "cover", "--stats", tmp_path / "s"
    run("ball", path, *flags)
    bound = json.loads((tmp_path / "s").read_text())["leaf_bound"]
    assert f"at most {bound:,} leaves = 2.732^r" in run("plan", path, "--radius", 25).stdout
    assert "2.563^r" in run("plan", "--variables", 10**7, "--radius", 10**6).stdout


@pytest.mark.parametrize("variables", [0, 1, 10**6, 2**28 - 1])
def test_plan_stays_short(variables):
    done = run("plan", "--variables", variables)
    assert done.returncode == 0 and len(done.stdout) < 1500


@pytest.mark.parametrize("flags", [["dantsin"], ["cover", "--radius", 2], ["dantsin", "-j", 2]])
def test_a_run_through_a_large_code_says_so_at_once(cnf, flags):
    rng = random.Random(0)
    path = cnf([random_clause(rng, 100, 5) for _ in range(2500)])
    process = start("solve", path, "--method", *flags, "-t", 60)
    line = [process.stdout.readline() for _ in range(2)][1]
    process.terminate()
    rest = process.communicate()[0]
    assert re.match(r"c .*first ball .*cut.* all \S+ balls of the code; --method auto", line)
    assert "balls of the code" not in rest


def test_a_first_ball_that_refutes_alone_says_nothing_of_the_code(cnf):
    done = run("solve", cnf(k_sat(random.Random(0), 150, 5)), "--method", "cover")
    assert done.returncode == 20 and "balls of the code" not in done.stdout


def test_code_prints_words_and_its_size():
    done = run("code", "--length", 7, "--radius", 1)
    words = [int(word, 2) for word in done.stdout.split()]
    assert {word ^ 1 << i >> 1 for word in words for i in range(8)} == set(range(128))
    assert "16 words, 1.00 times the sphere-covering bound of 16" in done.stderr


@pytest.mark.parametrize("flags", [[], ["--ternary"]])
def test_code_streams(flags):
    process = start("code", "--length", 50000, "--radius", 15000, *flags)
    assert len(process.stdout.readline()) == 50001
    process.stdout.close()
    assert process.wait() == 141


@pytest.mark.parametrize("method", ["cover", "dantsin"])
def test_a_trace_is_the_search_that_ball_runs(cnf, tmp_path, method):
    for path, radius in (DISJOINT, 6), (cnf(k_sat(random.Random(0), 40)), 11):
        arguments = [path, "--center", "zeros", "--radius", radius, "--method", method]
        run("ball", *arguments, "--stats", tmp_path / "s")
        stats = json.loads((tmp_path / "s").read_text())
        rows = run("trace", *arguments, "--max-nodes", 10**4).stdout.splitlines()[1:]
        rules = [re.search("|".join(RULES), row) for row in rows]
        assert Counter(rule[0] for rule in rules) == +Counter(stats["rules"])
        depths = [len(re.match("[│├└─ ]*", row)[0]) for row in rows] + [0]
        assert sum(depths[i + 1] <= depths[i] for i in range(len(rows))) == stats["leaves"]


def test_a_trace_shows_colours_and_is_cut():
    text = run(
        "trace", DISJOINT, "--center", "zeros", "--radius", 6, "--max-nodes", 3, "--no-pruning"
    ).stdout
    assert len(text.splitlines()) == 4 and "cut at 3 nodes" in text
    assert "disjoint  r=6 m=5" in text and "t=1  [011 011 011 011 011]" in text


def test_a_file_name_stays_text_in_svg(tmp_path):
    path = tmp_path / '<script>&"\x01.cnf'
    path.write_bytes(DISJOINT.read_bytes())
    for _ in range(2):
        assert (
            run("trace", path, "--center", "zeros", "--radius", 6, "-o", tmp_path / "t").returncode
            == 0
        )
    elements = list(ElementTree.parse(tmp_path / "t").iter())
    assert {e.tag.split("}")[1] for e in elements} == {"svg", "rect", "text", "circle", "path"}
    assert any('<script>&"\\x01.cnf' in (e.text or "") for e in elements)


def test_code_prints_the_code_of_the_plan():
    plan = Plan.of(60, 3, True)
    done = run("code", "--length", 60, "--radius", plan.code.radius)
    assert done.stdout.encode() == b"".join(plan.code.lines())
    assert (
        f"code size    {done.stdout.count(chr(10)):,} words"
        in run("plan", "--variables", 60).stdout
    )


@pytest.mark.parametrize(
    ("triples", "radius", "flags", "way"),
    [(3, 8, [], "plain"), (12, 14, [], "golay"), (12, 14, ["--no-pruning"], "disjoint")],
)
def test_a_trace_names_the_way_through_disjoint_triples(cnf, triples, radius, flags, way):
    path = cnf([[3 * i + 1, 3 * i + 2, 3 * i + 3] for i in range(triples)])
    rows = run("trace", path, "--center", "zeros", "--radius", radius, *flags).stdout.splitlines()
    assert rows[1].startswith(f"{way}  r={radius} m={triples}")

"""The commands `list`, `sample`, `biject` and `survey`."""

import csv
import io
import json

import pytest

from cmachine import Av, LimitReached
from cmachine._render.members import as_object
from tests.plain import basis_of, members


def perms(text):
    return [tuple(map(int, line.split())) for line in text.splitlines()]


def test_list_prints_one_member_a_line(cli):
    assert sorted(perms(cli("list", "1324", "-n", 5).out)) == sorted(members(basis_of("1324"), 5))
    assert cli("list", "21", "--container", "-n", 2).out == "1 2\n2 1\n"
    assert cli("list", "321", "-n", 0).out == "\n"
    empty = {"version": 1, "basis": [[1]], "n": 2, "members": [], "complete": True}
    assert cli("list", "1", "-n", 2, "--json").json == empty


def test_a_stopped_stream_is_still_json():
    def stream():
        yield (2, 1)
        raise LimitReached("stopped")

    chunks = []
    with pytest.raises(LimitReached):
        chunks.extend(as_object({"n": 2}, "members", stream()))
    assert json.loads("".join(chunks)) == {
        "version": 1,
        "n": 2,
        "members": [[2, 1]],
        "complete": False,
    }


def test_sample_agrees_with_the_api_and_shows_a_fresh_seed(cli):
    ending = cli("sample", "231", "-n", 30, "--count", 3)
    seed = int(ending.err.split()[-1])
    assert perms(ending.out) == Av("231").sample(30, 3, seed=seed)
    again = cli("sample", "231", "-n", 30, "--count", 3, "--seed", seed, "--json").json
    assert list(map(tuple, again["members"])) == perms(ending.out)


def test_sample_of_an_empty_level_prints_nothing(cli):
    ending = cli("sample", "12,21", "-n", 2, "--json")
    assert (ending.status, ending.out) == (2, "")


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16", "utf-16-be"])
def test_biject_maps_each_line(cli, encoding):
    ending = cli("biject", "312", "321", stdin="# two\r\n4 3 2 1\r\n[2,1,3]".encode(encoding))
    assert (ending.status, ending.out) == (0, "4 1 2 3\n2 1 3\n")
    assert "proved for all n" in ending.err


def test_biject_takes_containers_pegs_and_the_inverse(cli):
    assert cli("biject", "12", "21", "--container", 4, 3, 2, 1).out == "4 1 2 3\n"
    assert cli("biject", "1-", "1+", "--pegs", "--inverse", "4123").out == "4 3 2 1\n"
    answer = cli("biject", "312", "321", "321", "--json").json
    assert (answer["images"], answer["proved"], answer["method"]) == ([[3, 1, 2]], True, "carry")


def test_biject_names_a_bad_line_and_keeps_the_images_before_it(cli):
    ending = cli("biject", "312", "321", stdin="321\n312\n")
    assert (ending.status, ending.out) == (2, "3 1 2\n")
    assert "line 2: 312 is not in Av(312)" in ending.err


def test_biject_shows_the_members_behind_a_refusal(cli):
    ending = cli("biject", "321", "4321", "1")
    assert (ending.status, ending.out) == (2, "")
    assert "Av(321) has 1 (312) but Av(4321) has 2 (312, 321)" in ending.err


def test_survey_formats_agree_and_keep_text_as_text(cli, tmp_path):
    lines = '321\n=HYPERLINK("x")\n123\n\x1b[31m\n-1+2\n'
    options = "survey", "-", "-n", 5, "--seconds-each", 600, "--checkpoint", tmp_path
    answer = cli(*options, "--json", stdin=lines).json
    assert answer["groups"] == [[1, 3]]
    assert answer["classes"][0]["terms"] == ["1", "1", "2", "5", "14", "42"]
    assert answer["classes"][1]["text"] == '=HYPERLINK("x")'
    rows = list(csv.DictReader(io.StringIO(cli(*options, "--format", "csv", stdin=lines).out)))
    assert [row["text"] for row in rows] == ["321", "123", "'" + lines[4:19], "\\x1b[31m", "'-1+2"]
    assert rows[1]["terms"] == "1 1 2 5 14 42"
    table = cli(*options, stdin=lines)
    assert table.status == 0
    assert "a(5) = 42" in table.out
    assert "\x1b" not in table.out + table.err


@pytest.mark.parametrize(
    "arguments", [(), ("-", "--length", 4), ("-", "--patterns", 2), ("--length", 4, "--container")]
)
def test_survey_needs_a_file_or_a_family(cli, arguments):
    assert cli("survey", *arguments, "-n", 5, stdin="321").status == 2

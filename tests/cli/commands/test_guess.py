import runpy
import shutil
import subprocess
import sys

import pytest
import sympy

from tests.series.guessing.sequences import apery, bell, catalan, polynomial_of

PRIMES = "2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, ..."


@pytest.mark.parametrize(
    ("basis", "published"),
    [
        (
            "4231,4312,4321",
            "(2*x**2 + 8*x - 1)*F0**4 + (x**3 + 4*x**2 - 46*x + 5)*F0**3"
            " + (3*x**3 - 21*x**2 + 94*x - 9)*F0**2 + (x**3 + 12*x**2 - 82*x + 7)*F0"
            " + 3*x**2 + 26*x - 2",
        ),
        ("4123,4132,4213", "1 + (x - 1)*F0 - x*F0**2 + x*F0**3"),
    ],
)
def test_the_quartic_and_the_cubic_of_the_paper(cli, basis, published):
    result = cli("guess", "--basis", basis, "-n", 30, "--json").json
    assert (result["found"], result["kind"]) == (True, "algebraic")
    assert polynomial_of(result["equation"]) == polynomial_of(published)


@pytest.mark.parametrize(
    "options", [(), ("--json",), *(("--format", form) for form in ("bfile", "csv", "list"))]
)
def test_counts_read_back(cli, options):
    counts = cli("count", "321", "-n", 20, *options).out
    result = cli("guess", "-", "--json", stdin=counts).json
    assert (result["equation"], result["terms_given"]) == ("x*F0**2 - F0 + 1", 21)


@pytest.mark.parametrize("options", [(), ("--json",), ("--format", "csv")])
def test_remainders_are_refused(cli, options):
    result = cli("guess", "-", stdin=cli("count", "321", "-n", 20, "--mod", 101, *options).out)
    assert result.status == 2
    assert "remainders" in result.err


def test_nothing_found_is_an_answer(cli):
    result = cli("guess", "-", "--json", stdin=PRIMES)
    assert (result.status, result.json["found"], result.json["equation"]) == (0, False, None)
    assert {"order": 0, "degree": 1, "x_degree": 6} in result.json["excluded"]
    assert "rational: (0,1,6)" in cli("guess", "-", stdin=PRIMES).out


def test_options_reach_the_search(cli):
    def equation(terms, *options):
        return cli("guess", "-", "--json", *options, stdin=str(terms)).json["equation"]

    assert equation(bell(20), "--egf") == "F0*F2 - F1**2 - F0*F1"
    assert equation(catalan(20), "--offset", 1) == "F0**2 - F0 + x"
    assert equation(catalan(20), "--kind", "dfinite") == "(4*x**2 - x)*F1 + (2*x - 1)*F0 + 1"
    assert equation(catalan(20), "--spare", 15) is None
    assert equation([*catalan(20), 0], "-n", 19) == "x*F0**2 - F0 + 1"


def test_extension(cli):
    def run(*options):
        return cli("guess", "-", "--extend", 29, *options, stdin=str(apery(20)))

    assert run("--json").json["terms"] == list(map(str, apery(30)))
    assert run("--format", "bfile").out == "".join(f"{n} {a}\n" for n, a in enumerate(apery(30)))
    assert f"a(29) = {apery(30)[-1]}" in run().out


def test_an_extension_that_stops_prints_what_it_has(cli):
    halving = str([2 ** (12 - n) for n in range(12)])
    result = cli("guess", "-", "--extend", 20, "--json", stdin=halving)
    assert (result.status, result.json["terms"][-2:]) == (3, ["2", "1"])


def test_sympy_input_runs(cli, tmp_path):
    path = tmp_path / "guess.py"
    cli("guess", "-", "--format", "sympy", "-o", path, stdin=str([2**n for n in range(12)]))
    names = runpy.run_path(str(path))
    assert sympy.solve(names["equation"], names["F0"])[0].equals(1 / (1 - 2 * names["x"]))
    assert names["recurrence"].lhs.replace(names["a"], lambda n: 2**n).expand() == 0


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.parametrize("terms", [str(apery(20)), PRIMES], ids=["found", "not found"])
def test_latex_compiles(cli, tmp_path, terms):
    cli("guess", "-", "--format", "latex", "-o", tmp_path / "guess.tex", stdin=terms)
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "guess.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "guess.pdf").stat().st_size


def test_a_time_limit_stops_the_search_and_reports(cli):
    terms = str([pow(3, n * n, 10**9 + 7) for n in range(4000)])
    result = cli("guess", "-", "--json", "--max-seconds", 1, stdin=terms)
    assert result.status == 3
    assert not result.out or (result.json["undecided"] and not result.json["complete"])


def test_short_series_need_no_compiler():
    program = "import sys; from cmachine.series import guess; guess([n**n for n in range(60)]); "
    subprocess.run([sys.executable, "-c", program + "sys.exit('numba' in sys.modules)"], check=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "either FILE"),
        (("-", "--basis", "321", "-n", 5), "either FILE"),
        (("--basis", "321"), "needs -n"),
        (("--basis", "321", "-n", 5, "--offset", 1), "go with a file"),
        (("-", "--container"), "goes with --basis"),
        (("-", "-n", 50), "has a(0)..a(19)"),
        (("-", "--format", "bfile"), "needs --extend"),
        (("-", "--extend", 10**9), "must lie between"),
        (("no-such-file",), "cannot read"),
    ],
)
def test_bad_requests(cli, options, message):
    result = cli("guess", *options, stdin=PRIMES)
    assert (result.status, result.out) == (2, "")
    assert message in result.err

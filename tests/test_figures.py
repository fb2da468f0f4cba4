"""The figures command, and whether the committed numbers support the claim of each figure."""

import io
import re
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from display_checks import ink, text_faults
from PIL import Image

from discwalk.cli import main
from discwalk.figures import gallery as folder_of_figures
from discwalk.figures.gallery import EXTENSIONS, PLATES, gallery, read_table
from discwalk.figures.plate import compose, house_style, render
from discwalk.figures.sweeps import adjacency, rescaled_sample
from discwalk.figures.table import Table, exponents, grid

ROOT = Path(__file__).parents[1]
COMMITTED = ROOT / "figures"
CHEAP = "expander_decomposition"
RATES = [
    "matrix_sparsification",
    "edges_needed",
    "unit_circle",
    "singular_value",
    "sketch",
    "resistance",
]
RELEASED_NAMES = {
    *RATES,
    *("partial_coloring", "potential_increase", "low_eigenspace", "baselines"),
    *("expander_decomposition", "vector_coloring"),
}
RELEASED_CSV = (
    b"input,n,m,largest_degree,pieces,whole_gap,least_gap,gap_bound,overlap,overlap_bound\n"
    b"Path,60,59,2,1,0.00141730,0.00141730,0.000895637,1,11.8138\n"
)
DAMAGED = [b"", b"run\nfull\n", b"a,b\n1,2,3\n", b"\xff\xfe\x00", b"input;n\nx;1,5\n"]


def committed(name):
    return read_table(PLATES[name], COMMITTED)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def undrawn(monkeypatch):
    """Skip the picture files, which take most of a quick run's time."""

    def compose_only(plate, table):
        compose(plate, table)
        return {"pdf": b"", "png": b""}

    monkeypatch.setattr(folder_of_figures, "render", compose_only)


def test_one_figure_is_measured_and_the_gallery_stays_whole(tmp_path, monkeypatch):
    folder = shutil.copytree(COMMITTED, tmp_path / "figures")
    for extension in EXTENSIONS:
        (folder / f"{CHEAP}.{extension}").unlink()
    assert "Not in this folder" in gallery(folder)
    monkeypatch.chdir(tmp_path)
    small = replace(PLATES[CHEAP], cases=lambda quick: grid(input=["Square grid"], n=[4, 36]))
    monkeypatch.setitem(PLATES, CHEAP, small)
    assert main(["figures", CHEAP]) == 0

    page = (folder / "README.md").read_text("utf-8")
    assert re.findall(r"\((\w+)\.png\)", page) == list(PLATES)
    assert "--quick" not in page
    assert (folder / f"{CHEAP}.pdf").read_bytes().startswith(b"%PDF")
    assert ink(np.asarray(Image.open(folder / f"{CHEAP}.png").convert("L"))) > 0.01
    assert read_table(small, folder).first("whole_gap") == pytest.approx(1)  # a 4-cycle


def test_a_quick_run_makes_every_figure_in_its_own_folder(tmp_path, monkeypatch, undrawn):
    monkeypatch.chdir(tmp_path)
    assert main(["figures", "--quick"]) == 0
    (folder,) = tmp_path.iterdir()
    assert folder.name == "figures-quick"
    assert gallery(folder).count("too small to support a claim") == len(PLATES)
    for name, plate in PLATES.items():
        assert read_table(plate, folder).rows[0].keys() == committed(name).rows[0].keys()


def test_a_terminal_gets_a_progress_bar(tmp_path, monkeypatch, undrawn):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr("discwalk_core.runtime.QUIET_SECONDS", 0)
    assert main(["figures", CHEAP, "--quick", "-o", str(tmp_path)]) == 0
    assert re.search(rf"{CHEAP}: +\d+%", terminal.getvalue())


def test_redrawing_follows_the_csv_and_measures_nothing(tmp_path, monkeypatch, undrawn):
    edited = Table({**row, "overlap": 77} for row in committed(CHEAP).rows).to_csv()
    (tmp_path / f"{CHEAP}.csv").write_text(edited)
    monkeypatch.setitem(PLATES, CHEAP, replace(PLATES[CHEAP], measure=None))
    assert main(["figures", "--redraw", "-o", str(tmp_path)]) == 0
    assert "more than 77" in (tmp_path / "README.md").read_text("utf-8")
    assert (tmp_path / f"{CHEAP}.csv").read_text() == edited


@pytest.mark.parametrize("csv", [RELEASED_CSV, *DAMAGED])
def test_a_csv_that_cannot_be_redrawn_is_named_and_nothing_changes(csv, tmp_path, capsys):
    (tmp_path / f"{CHEAP}.csv").write_bytes(csv)
    assert main(["figures", "--redraw", "-o", str(tmp_path)]) == 1
    assert re.search(rf"{CHEAP}.csv cannot be drawn.*earlier release", capsys.readouterr().err)
    assert contents(tmp_path) == {f"{CHEAP}.csv": csv}


def test_an_empty_folder_cannot_be_redrawn(tmp_path, capsys):
    assert main(["figures", "--redraw", "-o", str(tmp_path / "new")]) == 1
    assert "without --redraw" in capsys.readouterr().err
    assert not contents(tmp_path)


def test_an_unreadable_table_costs_only_its_own_caption(tmp_path):
    folder = shutil.copytree(COMMITTED, tmp_path / "figures")
    for name in PLATES:
        (folder / f"{name}.csv").write_bytes(RELEASED_CSV)
        assert re.findall(r"(\w+).csv is damaged", gallery(folder)) == [name]
        shutil.copy(COMMITTED / f"{name}.csv", folder)


def test_a_readme_that_is_not_ours_is_left_alone(tmp_path, capsys):
    (tmp_path / "README.md").write_text("# My thesis")
    assert main(["figures", CHEAP, "-o", str(tmp_path)]) == 1
    assert "another folder" in capsys.readouterr().err
    assert contents(tmp_path) == {"README.md": b"# My thesis"}


def test_a_file_is_no_folder(tmp_path, capsys):
    (tmp_path / "taken").touch()
    assert main(["figures", CHEAP, "-o", str(tmp_path / "taken")]) == 1
    assert "name a folder" in capsys.readouterr().err


@pytest.mark.parametrize(("arguments", "status"), [(["--list"], 0), ([CHEAP, "nonesuch"], 1)])
def test_the_names_are_listed_and_nothing_is_written(arguments, status, tmp_path, capsys):
    assert main(["figures", *arguments, "--output", str(tmp_path / "new")]) == status
    said = "".join(capsys.readouterr())
    assert all(name in said for name in RELEASED_NAMES | set(PLATES))
    assert not (tmp_path / "new").exists()


def test_the_committed_folder_holds_every_figure_with_its_current_caption():
    expected = {f"{name}.{extension}" for name in PLATES for extension in EXTENSIONS}
    assert {path.name for path in COMMITTED.glob("[!.]*")} == expected | {"README.md"}
    assert all((COMMITTED / name).stat().st_size < 150_000 for name in expected)
    page = (COMMITTED / "README.md").read_text("utf-8")
    assert page == gallery(COMMITTED)
    assert not re.search(r"is damaged|--quick|\b(nan|inf)\b", page)
    theorems = [f"Theorem {number}" for number in (1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 2.5)]
    assert all(f"## {result}:" in page for result in [*theorems, "Lemma 3.1", "Lemma 3.2"])


@pytest.mark.parametrize("name", PLATES)
def test_the_committed_numbers_are_those_of_the_current_cases(name):
    plate, table = PLATES[name], committed(name)
    cases = plate.cases(False)
    assert all(table.where(**case).rows for case in cases)
    assert sum(len(table.where(**case).rows) for case in cases) == len(table.rows)
    assert (ROOT / "notebooks" / f"{plate.lesson}.ipynb").is_file()


@pytest.mark.parametrize("name", PLATES)
def test_no_text_collides_and_no_axis_is_cut(name):
    with house_style():
        figure = compose(PLATES[name], committed(name))
        figure.draw_without_rendering()
        assert text_faults(figure) == []
    for ax in figure.axes:
        assert {ax.get_xscale(), ax.get_yscale()} <= {"linear", "log"}
        for line in ax.lines:
            points = line.get_transform().transform(line.get_xydata())
            assert all(ax.bbox.padded(1).contains(*xy) for xy in points)


def test_files_are_reproducible_and_carry_their_fonts():
    plain = replace(PLATES[CHEAP], draw=lambda axes, _: axes[0].plot([1], label="$x$"))
    files = render(plain, committed(CHEAP))
    assert files == render(plain, committed(CHEAP))
    assert b"/FontFile2" in files["pdf"]
    assert not re.search(rb"/Type3|/CreationDate", files["pdf"])


@pytest.mark.parametrize("directed", [False, True])
def test_the_rescaled_sample_is_a_subgraph_with_the_old_degrees(directed):
    graph = adjacency("Two communities", 40, directed)
    sample = rescaled_sample(graph, 200, directed)
    assert np.count_nonzero(sample) == (200 if directed else 400)
    assert not sample[graph == 0].any()
    for axis in 0, 1:
        assert sample.sum(axis) == pytest.approx(graph.sum(axis))


def test_each_input_gets_its_own_exponent():
    rows = [{"input": p, "x": x, "y": 3.0 * x**p} for p in (-1, 2) for x in (1, 2, 4)]
    assert exponents(Table(rows), "x", "y") == pytest.approx([-1, 2])


# The claims, in the order of the gallery.


def test_lemma_3_1_holds_for_short_steps_and_fails_for_a_long_one():
    table = committed("potential_increase")
    assert table["c"][table["reach"] <= 0.5] == pytest.approx(1, abs=0.5)
    assert table.where(direction="one matrix", reach=2)["c"].min() > 2
    assert table.where(direction="walk")["c"].max() < 2


def test_lemma_3_2_holds_in_the_lowest_third_and_not_outside():
    table = committed("low_eigenspace")
    printed = 9 * np.sqrt(2 * table["n"]) / (table["m"] - table["frozen"]) ** 2
    assert table["bound"] == pytest.approx(printed, rel=1e-5)
    assert np.all(
        (table["allowed"] > 0) & (table["allowed"] < printed) & (printed < table["worst"])
    )


def test_each_rule_and_a_large_eta_hold_the_opponent_back():
    table = committed("opponent")
    assert np.all(4 * table["frozen"] >= table["m"])  # no game was cut off
    by_rules = [table.where(rules=r, eta=16) for r in ("Neither", "U² only", "U³ only", "Both")]
    by_eta = [table.where(rules="Both", eta=eta) for eta in (1, 4, 16)]
    for games in by_rules, by_eta:
        assert np.all(np.diff([rows["discrepancy"] for rows in games], axis=0) < 0)
    assert np.all(by_rules[0]["discrepancy"] > 3 * by_rules[-1]["discrepancy"])


def test_colorings_beat_random_signs_within_their_bounds():
    matrices, vectors = committed("partial_coloring"), committed("vector_coloring")
    for table in matrices, vectors:
        assert table["ratio"].max() >= 10 * table["ratio"].min()
        assert np.all((table["walk"] > 0.01) & (table["walk"] < table["bound"]))
    assert np.all(exponents(matrices, "ratio", "walk") < -0.5)
    assert np.all(vectors["walk"] < vectors["signs"])
    assert np.all(exponents(vectors, "ratio", "walk") > exponents(vectors, "ratio", "signs"))


def sweep(name, method="fast"):
    table = committed(name)
    return table.where(n=table.first("n"), method=method)


def fitted(name, method="fast"):
    return exponents(sweep(name, method), "kept", "error")


@pytest.mark.parametrize("name", RATES)
def test_a_rate_is_measured_over_a_decade_far_below_m_on_several_inputs(name):
    rows = sweep(name)
    assert len(fitted(name)) >= 3
    assert rows["kept"].max() >= 9.9 * rows["kept"].min()
    assert np.all(rows["kept"] <= 0.205 * rows["m"])
    assert np.all(rows["kept"] <= np.round(rows["budget"] * rows["n"]))


@pytest.mark.parametrize(
    ("name", "rival"),
    [
        ("matrix_sparsification", "sampling"),
        ("edges_needed", "sampling"),
        ("singular_value", "rescaled"),
    ],
)
def test_errors_fall_somewhat_faster_than_the_square_root(name, rival):
    assert np.all((fitted(name) > -0.85) & (fitted(name) < -0.5))
    assert np.all(sweep(name)["error"] < sweep(name, rival)["error"])


def test_the_spectral_error_rises_toward_the_limit():
    rows = committed("edges_needed").where(method="fast", input="Complete", budget=6.5)
    shares = (rows["error"] * np.sqrt(2 * rows["kept"] / rows["n"]) / 2)[np.argsort(rows["n"])]
    assert np.all(np.diff(shares) > 0)
    assert 0.8 < shares[-1] < 1


def test_only_aiming_at_the_unit_circle_lowers_its_error_and_not_with_2n_edges():
    aimed, spectral = sweep("unit_circle"), sweep("unit_circle", "spectral")
    fewest = aimed["budget"] == 2
    assert spectral["error"].min() > 0.95
    assert aimed["error"][fewest].min() > 0.95  # the caption says so
    assert np.all(aimed["error"][~fewest] < spectral["error"][~fewest])
    assert np.all((fitted("unit_circle") > -0.85) & (fitted("unit_circle") < -0.5))


def test_sketches_fall_faster_than_the_square_root_but_not_always_like_one_over_k():
    assert -1 < fitted("sketch").max() < -0.6
    assert fitted("sketch").min() < -0.9
    assert fitted("sketch", "sampling") == pytest.approx(-0.5, abs=0.2)
    assert np.all(2 * sweep("sketch")["error"] < sweep("sketch", "spectral")["error"])


@pytest.mark.parametrize("method", ["fast", "spectral", "rescaled"])
def test_keeping_degrees_keeps_resistances(method):
    rows = sweep("resistance", method)
    assert rows["degree_drift"].max() < 1e-6
    assert np.all(fitted("resistance", method) < -1)
    assert np.all(5 * rows["error"] < sweep("resistance", "sampling")["error"])


def test_the_fast_engine_beats_bss_and_sampling_and_keeps_degrees():
    table = committed("baselines")
    fast, bss = table.where(method="fast"), table.where(method="bss")
    d = bss["kept"] / (bss["n"] - 1)
    assert np.all((fast["error"] < bss["error"]) & (bss["error"] <= 2 * np.sqrt(d) / (d + 1)))
    for _, draw in table.where(method="sampling").groups("seed"):
        assert np.all(fast["error"] < draw["error"])
    assert max(fast["degree_drift"].max(), table.where(method="paper")["degree_drift"].max()) < 1e-9


def test_the_pieces_expand_where_the_whole_does_not():
    table = committed("expander_decomposition")
    assert np.all((table["whole_gap"] < 0.08) & (table["least_gap"] >= 0.08))
    assert np.all(exponents(table, "n", "whole_gap") < -0.9)


def test_both_engines_sparsify_by_every_notion():
    table = committed("engines")
    assert np.all(table["kept"] <= table["budget"] * table["n"])
    assert np.all((table["error"] > 0) & (table["error"] < 1) & (table["degree_drift"] < 1e-9))
    assert np.all(table.where(method="fast")["error"] < table.where(method="paper")["error"])


def test_the_iterative_engine_stays_far_below_sampling_as_the_graph_grows():
    table = committed("sizes")
    dense, ours, sampled = (table.where(method=m) for m in ("dense", "iterative", "sampling"))
    assert ours["n"].max() > 100 * ours["n"].min()
    assert np.all(ours["error"] < 0.5 * sampled["error"])
    assert np.all(ours["error"][: len(dense.rows)] < 1.3 * dense["error"])
    assert ours["error"][-1] < 1.1 * np.median(ours["error"])

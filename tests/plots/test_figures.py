"""What is drawn is what the tables hold."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

from optical_ofdm.errors import InputError
from optical_ofdm.plots import figure_bytes, marks, plot_ber, plot_rates, style
from optical_ofdm.receivers import RECEIVERS

pytestmark = pytest.mark.filterwarnings("error")


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text)]


def line(axes, label):
    (found,) = (line for line in axes.lines if line.get_label() == label)
    return found.get_xydata()


def holds(axes, *points):
    return any(
        np.shape(line.get_xydata()) == np.shape(points)
        and np.allclose(line.get_xydata(), points, atol=0)
        for line in axes.lines
    )


@pytest.fixture(scope="module")
def coded(small):
    return small.make("fig11")


def test_points_and_intervals_are_the_tables(small, coded):
    table = small.tables["coded"].query("receiver == 'pairwise-ml' and ber > 0")
    axes = coded.axes[0]
    np.testing.assert_array_equal(line(axes, "Pairwise ML"), table[["snr_db", "ber"]])
    bars = [bar.ravel().tolist() for bars in axes.collections for bar in bars.get_segments()]
    for wanted in table[["snr_db", "ber_low", "snr_db", "ber_high"]].to_numpy().tolist():
        assert wanted in bars


def test_a_point_without_errors_is_an_upper_bound(coded):
    axes = coded.axes[0]
    bounds = [line.get_xydata() for line in axes.lines if line.get_marker() is marks.BOUND_MARKER]
    np.testing.assert_allclose(bounds[0], [[4.1, 4e-6]])
    assert axes.get_ylim()[0] < 4e-6
    assert "No errors: upper bound" in texts(coded)


def test_limits_and_thresholds_are_marked(coded):
    axes = coded.axes[0]
    upright = {line.get_xdata()[0]: line.get_linestyle() for line in axes.lines[-2:]}
    assert upright == {3.6: "-", 1.9: "--"}
    (threshold,) = (line for line in axes.lines if line.get_xydata().tolist() == [[3.1, 1e-5]])
    assert threshold.get_marker() == "None"
    assert holds(axes, (3.08, 1e-5), (3.13, 1e-5))


def test_the_key_ranks_the_papers_receivers_and_marks_stand_ins(coded):
    names, values = ([t.get_text() for t in axes.get_yticklabels()] for axes in coded.axes[-2:])
    assert names == ["Conventional", "Pairwise ML", "Noise filtering", "CTH-I (stand-in)"]
    assert values == ["4.00", "3.10", "3.00", "2.90"]


def test_a_figure_is_read_at_the_configs_level(project_with):
    uncoded = {"constellations": ["4qam"], "receivers": ["conventional"], "threshold_ber": 3e-4}
    project = project_with(uncoded=uncoded, coded={"receivers": []}, beyond={"enabled": False})
    table = project.tables["uncoded_thresholds"]
    table = pd.concat([table, table.assign(ber=3e-4, snr_db=3.85), table.assign(ber=1e-4)])
    ranking = project.make("fig02", uncoded_thresholds=table).axes[-1]
    assert [label.get_text() for label in ranking.get_yticklabels()] == ["3.85"]
    assert r"3\times10^{-4}" in ranking.get_xlabel()


def test_an_led_too_fast_to_matter_is_left_to_the_flat_panel(project_with):
    off, receivers = {"receivers": []}, ["conventional", "ep"]
    led = {"cutoffs": [], "gain_cutoffs": [0.1, 3], "receivers": receivers, "code_rate": None}
    project = project_with(uncoded=off, schemes=off, coded=off, beyond={"dispersion": led})
    dispersive, flat = project.make("extra_dispersion_gain").axes
    assert holds(dispersive, (0.1, 1.2))
    assert holds(flat, (0, 1.2))


def test_rows_of_other_experiments_stay_out(project_with):
    few = {"receivers": ["conventional"]}
    project = project_with(
        uncoded=few,
        coded={"receivers": []},
        beyond={"enabled": False},
        experiments=[few | {"size": 128}],
    )
    table = project.tables["uncoded"]
    table = table.assign(snr_db=table["snr_db"] + (table["size"] == 128))
    for name, shift in (("fig03", 0), ("extra_experiment1", 1)):
        drawn = line(project.make(name, uncoded=table).axes[0], "Conventional")
        np.testing.assert_allclose(drawn[:, 0], np.array([3.8, 3.9]) + shift)


def test_the_story_takes_the_best_reconstruction_and_never_a_stand_in(small):
    figure = small.make("extra_story")
    axes = figure.axes[0]
    bars = {bar.get_label(): bar[0].get_width() for bar in axes.containers}
    named = {label: width for label, width in bars.items() if not label.startswith("_")}
    assert named == {"Noise filtering": 1.0, "EP": 1.2, "Turbo EP": 1.4}
    shown = " ".join(texts(figure))
    assert all(word in shown for word in ("reconstruction", "prediction", "1.80", "2.10"))


def test_the_story_names_no_best_while_a_better_one_is_unfinished(small):
    table = small.tables["thresholds"].copy()
    table.loc[table["receiver"] == "noise-filtering", ["snr_db", "gain_db"]] = np.nan
    assert "Pairwise ML" not in texts(small.make("extra_story", thresholds=table))


def test_the_gain_and_its_limits_are_the_tables(small):
    limits = small.tables["asymptotes"].assign(value=lambda table: 2 * table["value"])
    figure = small.make("fig08", asymptotes=limits)
    rates = small.tables["rates"].query("snr_db <= 20")
    for axes, column in zip(figure.axes, ("gain", "gain_percent", "gain_db"), strict=True):
        assert holds(axes, *rates[["snr_db", column]].to_numpy())
    assert "High-SNR limit: 0.5 bit" in texts(figure)


def test_users_labels_stay_text_and_a_short_prefix_is_flagged(project_with, tmp_path):
    (tmp_path / "mine.py").write_text("def mine(a, b, link):\n    return a - b\n")
    project = project_with(
        own_receivers=[{"file": str(tmp_path / "mine.py"), "label": r"_$\oops$ " + "\u4e2d"}],
        uncoded={"receivers": []},
        coded={"receivers": []},
        beyond={"enabled": False},
        experiments=[{"title": (r"$\bad{$ " + "\u4e2d" * 30) * 3, "led_cutoff": 0.1, "prefix": 2}],
    )
    figure = project.make("extra_experiment1")
    figure_bytes(figure, "pdf")
    assert r" _\$\oops\$ [U+4E2D]" in texts(figure)
    assert "Prefix too short" in figure.axes[0].get_title("left")


def test_receivers_differ_in_grey_too():
    sources = {name: receiver.source for name, receiver in RECEIVERS.items()}
    sources |= {"a-new-one": "addition", "another": "reconstructed"}
    looks = [style.receiver_look(*named, slot) for slot, named in enumerate(sources.items())]
    looks += [style.receiver_look("mine", "own", slot) for slot in range(5)]
    for feature in ("marker", "color"):
        assert len({look[feature] for look in looks}) == len(looks)


def test_plot_ber_names_what_sets_curves_apart(small):
    rows = pd.concat([small.tables[name] for name in ("uncoded", "coded")])
    figure = plot_ber(rows.query("receiver == 'cth-1'"))
    entries = {text.get_text() for text in figure.legends[0].get_texts()}
    assert entries > {"CTH-I (stand-in), rate 9/10", "CTH-I (stand-in), uncoded"}
    assert figure.axes[0].get_title("left") == "ACO-OFDM, N = 64, 16-QAM"


def test_plot_rates_takes_both_kinds_of_rows(small):
    for name, column in (("rates", "improved"), ("constellation_rates", "bound")):
        table = small.tables[name]
        assert holds(plot_rates(table).axes[0], *table[["snr_db", column]].to_numpy())
    with pytest.raises(InputError, match="no rows"):
        plot_rates([])
    with pytest.raises(InputError, match="lack receiver, ber"):
        plot_ber(small.tables["rates"])


def unreached(table):
    spans = [name + end for name in ("snr_db", "gain_db") for end in ("", "_low", "_high")]
    return table.assign(**dict.fromkeys(spans, np.nan)) if "snr_db_low" in table else table


SPOILED = {
    "empty": lambda table: table.iloc[:0],
    "one row": lambda table: table if "y1" in table else table.iloc[-1:],
    "no thresholds": unreached,
    "no errors": lambda table: table.assign(ber=0.0) if "ber_high" in table else table,
}


@pytest.mark.slow
@pytest.mark.parametrize("spoil", SPOILED.values(), ids=SPOILED)
def test_everything_is_drawn_from_poor_tables(small, spoil):
    tables = {name: spoil(table) for name, table in small.tables.items()}
    for name, spec in small.specs.items():
        made = small.make(name, **tables)
        if name.startswith("table"):
            assert all(len(row) == len(made.header) for row in made.rows)
        else:
            assert made.get_figwidth() == (style.PAGE if spec.wide else style.COLUMN)
            assert figure_bytes(made, "pdf").startswith(b"%PDF")

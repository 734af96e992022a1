import re

import numpy as np
import pytest
from matplotlib.figure import Figure

import jostle
from support import noisy_trip


@pytest.mark.parametrize("name", sorted(set(jostle.plot.__all__) - {"route"}))  # it has its own
def test_each_figure_draws_on_the_given_axes_with_units(results, name):
    figure = Figure()
    ax = figure.add_subplot()
    assert getattr(jostle.plot, name)(results.path, ax) is ax
    figure.draw_without_rendering()
    assert ax.has_data()
    assert all(re.search(r"\(.+\)$", label) for label in (ax.get_xlabel(), ax.get_ylabel()))


def test_the_lines_are_the_stored_spectra_and_names_stay_text(results):
    ax = jostle.plot.mode_spectra(results)
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), results.array("modes/power", 0))
    texts = ax.get_legend().get_texts()
    assert [text.get_text() for text in texts] == [
        "$x^$ (2 trips)",
        "<b> (2 trips)",
        "_bus (1 trip)",
    ]
    assert not any(text.get_parse_math() for text in texts)
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")


def test_a_thinned_trace_keeps_its_extremes(results):
    ax = jostle.plot.linear_acceleration(results, Figure().add_subplot(), trip=0)
    drawn, series = ax.lines[0].get_ydata(), results.table("linear", 0)["x"]
    assert len(drawn) < len(series) / 5
    assert (drawn.min(), drawn.max()) == (series.min(), series.max())


def test_a_method_that_did_not_run_is_named(tmp_path):
    with pytest.raises(ValueError, match='methods="shakes"'):
        jostle.plot.shake_regions(jostle.analyze(noisy_trip(), tmp_path / "r.h5"))

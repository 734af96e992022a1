"""Figures that would mislead without a word beside them."""

import numpy as np

import jostle
from jostle.demo.synthetic import synthetic_trip
from support import G, clock, in_process, noise, noisy_trip, upward


def shown(trips, folder, *options):
    """The command's output, the results and the report."""
    jostle.ingest(trips, folder / "a.h5")
    done = in_process("analyze", folder / "a.h5", "-o", folder / "r.h5", *options)
    (page,) = jostle.write_report(folder / "r.h5", folder / "r.html")
    return done.stdout + done.stderr, jostle.open_results(folder / "r.h5"), page.read_text()


def test_minutes_analysed_leave_out_what_was_clipped_or_refused(tmp_path):
    trips = [noisy_trip("a", samples=16_000), noisy_trip("b", samples=22_000, seed=1)]
    trips.append(noisy_trip("refused", samples=4200))  # A given clip leaves too little of it.
    printed, results, page = shown(trips, tmp_path, "--clip", 20)
    assert [label for label, _ in results.refused] == ["Bus/refused"]
    np.testing.assert_allclose(results["modes"]["analysed"], [300], 1e-3)
    assert "5.0 min" in printed
    assert "6.3 min recorded · 5.0 min analysed" in page
    assert "(only 2 trips)" in page
    assert "Do the modes really differ?" not in page


def test_gravity_from_a_low_pass_is_flagged_beside_the_figures(tmp_path):
    time = clock(100)
    alone = jostle.Trip.from_arrays(
        time, total=noise(len(time)) + np.array([0, 0, G]), mode="Bus", name="t"
    )
    trips = [
        alone,
        synthetic_trip("Bus", 100, 0),
        noisy_trip("no up"),
        synthetic_trip("Car", 99, 1),
    ]
    printed, results, page = shown(trips, tmp_path, "--methods", "spectra,comfort")
    flagged = ["slow-motion:" in flags for flags in results.array("trips/flags")]
    assert flagged == [label == "Bus/t" for label in results.labels]
    assert results["modes"]["flags"].tolist() == [
        "mixed-gravity: 1 of 3 trips took gravity from a low-pass",
        "",
    ]
    assert "warning: Bus: mixed-gravity" in printed
    assert "(2 of 3)" in printed  # the trips that gave the comfort
    assert printed.count("†0.") == 1
    assert page.count(">†") == 2  # the bulk band and the sickness dose
    assert all("Bus (1 of 3)" in " ".join(text.split()) for text in (printed, page))


def test_the_note_on_the_low_pass_is_printed_only_below_a_marked_value(tmp_path):
    time = clock(100)
    trip = jostle.Trip.from_arrays(time, total=noise(len(time)) + np.array([0, 0, G]))
    for methods, marks in (("spectra", 2), ("shakes", 0)):
        printed, _, _ = shown([trip], tmp_path / methods, "--methods", methods)
        assert printed.count("†") == marks


def test_power_above_the_grid_is_flagged(tmp_path):
    time = clock(60, 400)
    linear = 0.1 * noise(len(time)) + upward(np.sin(2 * np.pi * 80 * time))
    printed, results, page = shown([jostle.Trip.from_arrays(time, linear=linear)], tmp_path)
    assert "above-grid: 99% of the power lies above 31.6 Hz" in results.array("trips/flags")[0]
    assert "above-grid 1" in printed
    assert "most of the power lies above 31.6 Hz" in page


def test_shakes_are_told_from_handling_and_from_pieces_of_one_jolt(tmp_path):
    time = clock(100)
    linear = 0.01 * noise(len(time))
    linear[300:330] += 20 * noise(30, 1)
    linear[5000:5010] += 20 * noise(10, 2)
    trip = jostle.Trip.from_arrays(time, linear=linear)
    _, results, page = shown([trip], tmp_path, "--methods", "shakes")
    auto = jostle.shake_regions(time, linear, regions="auto")
    np.testing.assert_array_equal(results["shakes_bursts"]["end"], auto["end"])
    assert len(results["shakes_regions"]["start"]) == 5
    assert "31 of 42 events came within 20 s" in page
    assert "would be 2 regions, from 3.0, 50.0 s. Here one jolt is cut in two in 3 places" in page

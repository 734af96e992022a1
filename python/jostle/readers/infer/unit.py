"""This module decides the unit of an acceleration, and whether it holds gravity.

A `role` is a channel's role, after --gravity has settled a plain "accel". A `sibling` is the unit
of an acceleration that was found earlier in the same table.
"""

from functools import partial
from typing import NamedTuple, NoReturn

from jostle.base.flags.catalogue import Finding
from jostle.errors import InputError
from jostle.readers.infer.counts import likely_zero, scale_request, zero_advice
from jostle.readers.infer.evidence import Case, Evidence, evidence_if_known
from jostle.readers.infer.offers import UnsettledError
from jostle.readers.infer.scales import ACCELERATION, SI, G, Levels, Unit, count_unit, whole_numbers
from jostle.readers.infer.sensor import Channel
from jostle.settings import STANDARD_GRAVITY
from jostle.signal.plausibility import near_one_g
from jostle.trip import Stream

HARDEST_RUN = 2.6  # g. Swinging arms add to gravity, up to this steady modulus.
WIDEST_RANGE = 16  # g. A phone or wearable measures no more.


class Meaning(NamedTuple):
    """The name of the stream that a channel holds and its unit, each with its evidence."""

    stream: Evidence[str]
    unit: Evidence[Unit]


class NotAccelerationError(InputError):
    """The axes belong to some other sensor."""


def _as_unit(name: Evidence[str] | None) -> Evidence[Unit] | None:
    """Turn evidence of a unit's name into evidence of the unit, if it is one of acceleration."""
    return evidence_if_known(ACCELERATION.get(name.value), name.source, name.sure) if name else None


def _as_counts(per_g: Evidence[float] | None) -> Evidence[Unit] | None:
    """Turn evidence of the counts for 1 g into evidence of the unit."""
    if not per_g:
        return None
    return Evidence(count_unit(per_g.value), per_g.source, per_g.sure, per_g.option)


def stated_unit(channel: Channel, case: Case) -> Evidence[Unit] | None:
    """Return the unit that the header states, or else the one that the metadata state."""
    in_header = _as_unit(evidence_if_known(channel.unit, "the header"))
    return in_header or _as_unit(evidence_if_known(case.stated.unit, case.stated.where))


def _app_unit(case: Case) -> Evidence[Unit] | None:
    """Return the unit in which the app is known to write acceleration."""
    return _as_counts(case.fact("counts_per_g")) or _as_unit(case.fact("unit"))


def _given_unit(stream: Stream, levels: Levels, case: Case) -> Evidence[Unit] | None:
    """Return the unit from --counts-per-g or --units, whichever fits the values.

    One batch may mix files of raw counts with other files.
    """
    raw, named = _as_counts(case.option("counts_per_g")), _as_unit(case.option("units"))
    if raw and named and levels.holds_gravity(named.value) and not levels.holds_gravity(raw.value):
        return named
    if raw and (whole_numbers(stream.values) or levels.holds_gravity(raw.value)):
        return raw
    return named or (None if levels.gravity_unit() or levels.median < 3 else raw)


def _refuse_unknown(stream: Stream, levels: Levels, case: Case) -> NoReturn:
    """Refuse values whose unit cannot be told, and offer the units that would fit."""
    if whole_numbers(stream.values) and levels.median > 1.3:
        raise scale_request(stream, levels, case)
    request = "give --units or --counts-per-g"
    if not levels.constant:
        cause = f"the unit cannot be told from a median modulus of {levels.median:.3g}"
        raise UnsettledError(cause, otherwise=request)
    magnetic = "; a magnetometer in µT reads like this" if 20 < levels.constant_level < 70 else ""
    raise UnsettledError(
        f"the unit cannot be told: the steady modulus is {levels.steady:.3g}, which is gravity in "
        f"neither g nor m/s²{magnetic}",
        [("units", name) for name in levels.small_units()],
        request,
    )


def _unit_by_size(role: str, stream: Stream, levels: Levels, case: Case) -> Evidence[Unit]:
    """Guess m/s² or refuse the values, when neither a name nor gravity shows the unit."""
    unsteady = levels.steady < 0.5 * max(levels.median, 1)
    slow_motion = levels.median < 3 and levels.wanders
    if role == "linear" or (role == "accel" and (unsteady or slow_motion)):
        if levels.median > 50 or levels.coarse:
            _refuse_unknown(stream, levels, case)
        return Evidence(SI, f"a median modulus of {levels.median:.3g} alone", False)
    shaken = levels.spread > 0.15 * levels.median and not whole_numbers(stream.values)
    if role != "gravity" and shaken and 0.75 < levels.steady / STANDARD_GRAVITY < HARDEST_RUN:
        return Evidence(SI, f"a steady modulus of {levels.steady:.3g} in hard motion", False)
    _refuse_unknown(stream, levels, case)


def _suggested_linear_unit(sibling: Evidence[Unit] | None, case: Case) -> Evidence[Unit] | None:
    """Return the unit that the app or a sibling suggests for linear acceleration."""
    if sibling and case.app.shares_unit:
        return Evidence(sibling.value, f"the gravity that {case.app.name} writes beside it")
    beside = Evidence(sibling.value, "the acceleration beside it", False) if sibling else None
    return _app_unit(case) or beside


def _unit(
    channel: Channel, stream: Stream, levels: Levels, sibling: Evidence[Unit] | None, case: Case
) -> Evidence[Unit]:
    """Decide the unit from the header, the app, the options and the size of gravity.

    An option beats a header that the values refute. Gravity beats what is known of the app, because
    apps differ between platforms and versions. A constant modulus near 1 g shows the unit even of
    values that are said to be linear, as they hold gravity after all.
    """
    role = channel.role
    stated, given = stated_unit(channel, case), _given_unit(stream, levels, case)
    source = f"a steady modulus of {levels.steady:.3g}"
    by_gravity = evidence_if_known(levels.gravity_unit(), source, role == "gravity")
    if role == "linear":
        suggested = _suggested_linear_unit(sibling, case)
        if suggested and suggested.sure:
            return stated or suggested
        if levels.spread < 0.15 * levels.median:
            suggested = suggested or by_gravity
        return stated or given or suggested or _unit_by_size(role, stream, levels, case)
    if stated and (levels.holds_gravity(stated.value) or not given):
        return stated
    if stated and given:
        return given if by_gravity or levels.holds_gravity(given.value) else stated
    by_app = _app_unit(case)
    if by_app and by_gravity and by_gravity.value != by_app.value:
        return by_gravity._replace(sure=True)
    if by_app and given and not by_gravity and levels.holds_gravity(given.value):
        return by_app if levels.holds_gravity(by_app.value) else given
    if by_app:
        return by_app
    if role == "gravity" and by_gravity:
        return by_gravity
    if by_gravity and (case.app.accel == "total" or case.app.signs_in_g):
        by_gravity = by_gravity._replace(sure=True)  # The values are known to be acceleration.
    return given or by_gravity or _unit_by_size(role, stream, levels, case)


def _stream_name(
    channel: Channel, unit: Unit, stream: Stream, levels: Levels, case: Case
) -> Evidence[str]:
    """Decide whether values in a known unit are the stream "linear", "total" or "gravity"."""
    role, given = channel.role, case.options.gravity
    steady = levels.steady * unit.scale / STANDARD_GRAVITY  # g
    median = levels.median * unit.scale / STANDARD_GRAVITY  # g
    gravity_unit = levels.gravity_unit()
    by_level = f"a steady modulus of {steady:.2f} g"
    if role == "linear":
        if not near_one_g(levels.steady * unit.scale):
            return Evidence("linear", by_level)
        if given == "removed":
            raise InputError(
                f"--gravity says it is removed, but a steady {levels.steady:.3g} {unit} remains"
            )
        case.quality.add(Finding.GRAVITY_AGAINST_HEADER, level=levels.steady, unit=str(unit))
        return Evidence("total", by_level)
    name = "gravity" if role == "gravity" else "total"
    if levels.holds_gravity(unit):
        return Evidence(name, by_level)
    if name == "total" and given == "included":
        return Evidence(name, "--gravity")
    if gravity_unit and (gravity_unit == SI or levels.spread < 0.5 * levels.median):
        raise UnsettledError(
            f"the values are said to be in {unit}, but their median modulus of {levels.median:.3g} "
            f"looks like gravity in {gravity_unit}",
            [("units", gravity_unit.name), ("gravity", "removed")],
        )
    if role != "accel" and 0.6 < median < (WIDEST_RANGE if name == "total" else 4):
        return Evidence(name, f"what {case.app.name} writes" if channel.plain else channel.source)
    if role == "accel" and 0.75 < steady < HARDEST_RUN:
        return Evidence(name, f"{by_level}, which only hard motion explains", False)
    if role == "accel" and 0.35 <= steady <= 0.75 < median < HARDEST_RUN and not levels.wanders:
        source = f"a median modulus of {median:.2f} g, of which a swinging sensor keeps a part"
        return Evidence(name, source, False)
    if role == "accel" and steady < 0.35:
        return Evidence("linear", by_level)
    if role == "total" and (given == "removed" or (channel.plain and steady < 0.35)):
        return Evidence("linear", "--gravity" if given else by_level, bool(given))
    if median > WIDEST_RANGE and levels.constant:
        _refuse_unknown(stream, levels, case)
    scale = "--units" if unit.name in ACCELERATION else "--counts-per-g"
    raise UnsettledError(
        f"the median modulus is {median:.3g} g, taking the values to be in {unit} (check {scale}), "
        "which does not tell that gravity is included",
        [("gravity", "included"), ("gravity", "removed")],
    )


def _weigh_doubt(channel: Channel, stream: Stream, levels: Levels, case: Case) -> None:
    """Refuse or flag axes that may be another sensor's, unless they hold gravity in m/s².

    A magnetometer in gauss has a steady modulus near 1, like gravity in g, but no gyroscope has.
    """
    doubt = channel.doubt
    if not doubt or levels.holds_gravity(SI):
        return
    given = _given_unit(stream, levels, case)
    unit = given.value if given else G
    has_gravity = levels.holds_gravity(unit) and (unit != G or "magn" not in doubt.value.lower())
    if doubt.sure and not has_gravity:
        raise NotAccelerationError(f"{doubt.source} (if that misleads, give --gravity)")
    case.quality.add(Finding.DOUBTFUL_SENSOR, evidence=doubt.source)


def _meaning(
    channel: Channel, stream: Stream, levels: Levels, sibling: Evidence[Unit] | None, case: Case
) -> Meaning:
    """Decide the stream's name and unit with the options of `case`."""
    _weigh_doubt(channel, stream, levels, case)
    if channel.role == "accel" and case.options.gravity:
        channel = channel._replace(role="total" if case.options.gravity == "included" else "linear")
    unit = _unit(channel, stream, levels, sibling, case)
    maybe_unsigned = unit.option == "counts_per_g" and likely_zero(stream.values)
    if maybe_unsigned and (advice := zero_advice(stream, case)):
        if not levels.holds_gravity(unit.value):
            raise InputError(f"its counts are far from 1 g; {advice}")
        case.quality.add(Finding.SIGNED_COUNTS, advice=advice)
    return Meaning(_stream_name(channel, unit.value, stream, levels, case), unit)


def acceleration_of(
    channel: Channel, stream: Stream, sibling: Evidence[Unit] | None, case: Case
) -> Meaning:
    """Decide which stream a channel of acceleration holds, and its unit.

    If that fails, raise an InputError that names the options which would settle it.
    """
    decide = partial(_meaning, channel, stream, Levels.of(stream), sibling)
    try:
        return decide(case)
    except UnsettledError as error:
        raise error.with_advice(decide, case) from None


def flag_options(meaning: Meaning, case: Case) -> None:
    """Flag --units and --counts-per-g if they differ from the unit that was decided."""
    name, unit = meaning.stream.value, meaning.unit.value
    options = case.options
    if options.units and unit.name != options.units and meaning.unit.option != "counts_per_g":
        case.overrule("units", Finding.UNIT_UNUSED, stream=name, unit=str(unit))
    if options.counts_per_g and unit != count_unit(options.counts_per_g):
        case.overrule("counts_per_g", Finding.UNIT_UNUSED, stream=name, unit=str(unit))

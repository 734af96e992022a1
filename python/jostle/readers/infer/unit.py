"""Decides an acceleration's unit, and whether it holds gravity."""

from functools import partial
from typing import NamedTuple, NoReturn

from jostle.base.flags.catalogue import Finding
from jostle.errors import InputError
from jostle.readers.infer.counts import likely_zero, scale_request, zero_advice
from jostle.readers.infer.evidence import Case, Evidence, told_by
from jostle.readers.infer.offers import UnsettledError
from jostle.readers.infer.scales import (
    ACCELERATION,
    SI,
    SMALL_UNITS,
    G,
    Levels,
    Unit,
    counts,
    whole_numbers,
)
from jostle.readers.infer.sensor import Channel
from jostle.settings import STANDARD_GRAVITY
from jostle.signal.plausibility import near_one_g
from jostle.trip import Stream

HARDEST_RUN = 2.6  # g of steady modulus; arms that swing add to gravity
WIDEST_RANGE = 16  # g that a phone or wearable measures


class Meaning(NamedTuple):
    stream: Evidence[str]  # its name
    unit: Evidence[Unit]


class NotAccelerationError(InputError):
    """The axes are some other sensor's."""


def _as_unit(found: Evidence[str] | None) -> Evidence[Unit] | None:
    unit = ACCELERATION.get(found.value) if found else None
    return Evidence(unit, found.source, found.sure) if found and unit else None


def _as_counts(found: Evidence[float] | None) -> Evidence[Unit] | None:
    return found and Evidence(counts(found.value), found.source, found.sure, found.option)


def stated_unit(channel: Channel, case: Case) -> Evidence[Unit] | None:
    return _as_unit(told_by(channel.unit, "the header")) or _as_unit(
        told_by(case.stated.unit, case.stated.where)
    )


def _given_unit(stream: Stream, levels: Levels, case: Case) -> Evidence[Unit] | None:
    """By an option. One run may mix files of counts with others."""
    raw, plain = _as_counts(case.option("counts_per_g")), _as_unit(case.option("units"))
    if raw and plain and levels.holds_gravity(plain.value) and not levels.holds_gravity(raw.value):
        return plain
    if raw and (whole_numbers(stream.values) or levels.holds_gravity(raw.value)):
        return raw
    return plain or (None if levels.gravity_unit() or levels.median < 3 else raw)


def _refuse_unknown(stream: Stream, levels: Levels, case: Case) -> NoReturn:
    if whole_numbers(stream.values) and levels.median > 1.3:
        raise scale_request(stream, levels, case)
    request = "give --units or --counts-per-g"
    if not levels.constant:
        cause = f"the unit cannot be told from a median modulus of {levels.median:.3g}"
        raise UnsettledError(cause, otherwise=request)
    level = levels.steady if levels.steady > 0.6 * levels.median else levels.median
    magnetic = "; a magnetometer in µT reads like this" if 20 < level < 70 else ""
    raise UnsettledError(
        f"the unit cannot be told: the steady modulus is {levels.steady:.3g}, which is gravity in "
        f"neither g nor m/s²{magnetic}",
        [("units", name) for name in SMALL_UNITS if levels.holds_gravity(ACCELERATION[name])],
        request,
    )


def _by_size(role: str, stream: Stream, levels: Levels, case: Case) -> Evidence[Unit]:
    """When nothing names the unit, and gravity does not show it."""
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


def _unit(
    role: str,
    channel: Channel,
    stream: Stream,
    levels: Levels,
    sibling: Evidence[Unit] | None,
    case: Case,
) -> Evidence[Unit]:
    stated, given = stated_unit(channel, case), _given_unit(stream, levels, case)
    maker = _as_counts(case.fact("counts_per_g")) or _as_unit(case.fact("unit"))
    told = told_by(
        levels.gravity_unit(), f"a steady modulus of {levels.steady:.3g}", role == "gravity"
    )
    if role == "linear":
        beside = sibling and Evidence(sibling.value, "the acceleration beside it", False)
        if beside and case.app.shares_unit:
            maker = Evidence(beside.value, f"the gravity that {case.app.name} writes beside it")
        weighed = (stated, maker if maker and maker.sure else None, given, maker, beside)
        tight = told if levels.spread < 0.15 * levels.median else None  # gravity after all
        return next(filter(None, weighed), tight) or _by_size(role, stream, levels, case)
    if stated and (levels.holds_gravity(stated.value) or not given):
        return stated
    if stated and given:  # the option beats a header that the values refute
        return given if told or levels.holds_gravity(given.value) else stated
    if maker and given and not told and levels.holds_gravity(given.value):
        return maker if levels.holds_gravity(maker.value) else given
    if maker:  # apps differ between platforms and versions, but gravity is the same everywhere
        return told._replace(sure=True) if told and told.value != maker.value else maker
    if role == "gravity" and told:
        return told
    if told and (case.app.accel == "total" or case.app.signs_in_g):
        told = told._replace(sure=True)  # it is known to be acceleration
    return given or told or _by_size(role, stream, levels, case)


def _gravity(
    role: str, channel: Channel, unit: Unit, stream: Stream, levels: Levels, case: Case
) -> Evidence[str]:
    """The stream's name."""
    steady, median = (
        level * unit.scale / STANDARD_GRAVITY for level in (levels.steady, levels.median)
    )
    given, told = case.options.gravity, levels.gravity_unit()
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
    held = "gravity" if role == "gravity" else "total"
    if levels.holds_gravity(unit):
        return Evidence(held, by_level)
    if held == "total" and given == "included":
        return Evidence(held, "--gravity")
    if told and (told == SI or levels.spread < 0.5 * levels.median):
        raise UnsettledError(
            f"the values are said to be in {unit}, but their median modulus of {levels.median:.3g} "
            f"looks like gravity in {told}",
            [("units", told.name), ("gravity", "removed")],
        )
    if role != "accel" and 0.6 < median < (WIDEST_RANGE if held == "total" else 4):
        return Evidence(held, f"what {case.app.name} writes" if channel.plain else channel.source)
    if role == "accel" and 0.75 < steady < HARDEST_RUN:
        return Evidence(held, f"{by_level}, which only hard motion explains", False)
    if role == "accel" and 0.35 <= steady <= 0.75 < median < HARDEST_RUN and not levels.wanders:
        source = f"a median modulus of {median:.2f} g, of which a swinging sensor keeps a part"
        return Evidence(held, source, False)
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
    doubt, given = channel.doubt, _given_unit(stream, levels, case)
    if not doubt or levels.holds_gravity(SI):
        return
    # A compass in gauss has a steady modulus near 1, but no gyroscope keeps one.
    unit = given.value if given else G
    shown = levels.holds_gravity(unit) and (unit != G or "magn" not in doubt.value.lower())
    if doubt.sure and not shown:
        raise NotAccelerationError(f"{doubt.source} (if that misleads, give --gravity)")
    case.quality.add(Finding.DOUBTFUL_SENSOR, evidence=doubt.source)


def _meaning(
    channel: Channel, stream: Stream, levels: Levels, sibling: Evidence[Unit] | None, case: Case
) -> Meaning:
    role = channel.role
    _weigh_doubt(channel, stream, levels, case)
    if role == "accel" and case.options.gravity:
        role = "total" if case.options.gravity == "included" else "linear"
    unit = _unit(role, channel, stream, levels, sibling, case)
    if (
        unit.option == "counts_per_g"
        and likely_zero(stream.values)
        and (advice := zero_advice(stream, case))
    ):
        if not levels.holds_gravity(unit.value):
            raise InputError(f"its counts are far from 1 g; {advice}")
        case.quality.add(Finding.SIGNED_COUNTS, advice=advice)
    return Meaning(_gravity(role, channel, unit.value, stream, levels, case), unit)


def acceleration_of(
    channel: Channel, stream: Stream, sibling: Evidence[Unit] | None, case: Case
) -> Meaning:
    """`sibling` is the unit of an acceleration found earlier in the same table."""
    decide = partial(_meaning, channel, stream, Levels.of(stream), sibling)
    try:
        return decide(case)
    except UnsettledError as error:
        raise error.with_advice(decide, case) from None


def flag_options(meaning: Meaning, case: Case) -> None:
    """Those that say otherwise."""
    (name, *_), (unit, *_), options = *meaning, case.options
    if options.units and unit.name != options.units and meaning.unit.option != "counts_per_g":
        case.overrule("units", Finding.UNIT_UNUSED, stream=name, unit=str(unit))
    if options.counts_per_g and unit != counts(options.counts_per_g):
        case.overrule("counts_per_g", Finding.UNIT_UNUSED, stream=name, unit=str(unit))

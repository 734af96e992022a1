"""This module tries the options that a refusal may offer, and names only those that work."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from jostle.errors import InputError
from jostle.readers.infer.evidence import Case
from jostle.trip import Quality

Offer = tuple[str, str | float]  # These are the name of a field of ReadOptions and its value.


class UnsettledError(InputError):
    """A decision lacks evidence. Any one of the `offers` might supply it."""

    def __init__(self, cause: str, offers: Sequence[Offer] = (), otherwise: str = "") -> None:
        """Keep the offers. `otherwise` is the advice to give if no offer works."""
        super().__init__(cause)
        self.offers, self.otherwise = offers, otherwise

    def with_advice(self, decide: Callable[[Case], object], case: Case) -> InputError:
        """Return the error for the user. `decide` repeats the decision that failed."""
        working = [_format_offer(offer) for offer in self.offers if _works(offer, decide, case)]
        advice = f"give {', or '.join(working)}" if working else self.otherwise
        return InputError(f"{self}; {advice}" if advice else str(self))


def _format_offer(offer: Offer) -> str:
    """Format an offer as the user would type it.

    The modulus only estimates a scale, so that offer sends the user to the sensor's own figure.
    """
    name, value = offer
    option = f"--{name.replace('_', '-')} {value}"
    return f"the sensor's scale, as in {option}" if name == "counts_per_g" else option


def _works(offer: Offer, decide: Callable[[Case], object], case: Case) -> bool:
    """Return whether the decision succeeds with the offered option."""
    options = replace(case.options, **{offer[0]: offer[1]})  # type: ignore[arg-type]
    try:
        decide(replace(case, options=options, quality=Quality()))
    except InputError:
        return False
    return True

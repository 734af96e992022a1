"""Options that a refusal may offer. Each is tried first, and only those that work are named."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from jostle.errors import InputError
from jostle.readers.infer.evidence import Case
from jostle.trip import Quality

Offer = tuple[str, str | float]  # the name of a field of ReadOptions, and its value


class UnsettledError(InputError):
    """A decision lacks evidence. Any one of the `offers` might supply it."""

    def __init__(self, cause: str, offers: Sequence[Offer] = (), otherwise: str = "") -> None:
        """`otherwise` is the advice for the case that no offer works."""
        super().__init__(cause)
        self.offers, self.otherwise = offers, otherwise

    def with_advice(self, decide: Callable[[Case], object], case: Case) -> InputError:
        """The refusal for the user. `decide` makes the decision that failed."""
        working = [_typed(offer) for offer in self.offers if _works(offer, decide, case)]
        advice = f"give {', or '.join(working)}" if working else self.otherwise
        return InputError(f"{self}; {advice}" if advice else str(self))


def _typed(offer: Offer) -> str:
    name, value = offer
    typed = f"--{name.replace('_', '-')} {value}"
    # The modulus only estimates a scale, which the sensor's data sheet knows.
    return f"the sensor's scale, as in {typed}" if name == "counts_per_g" else typed


def _works(offer: Offer, decide: Callable[[Case], object], case: Case) -> bool:
    options = replace(case.options, **{offer[0]: offer[1]})  # type: ignore[arg-type]
    try:
        decide(replace(case, options=options, quality=Quality()))
    except InputError:
        return False
    return True

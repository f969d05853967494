"""The least and the greatest of some values, which `low()` and `high()` grade between."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from xpath_frontend.values.amounts import amount_of
from xpath_frontend.values.dates import days_of


@dataclass
class Extent:
    """A text such as `2024` is both a date and an amount, so each scale is kept until the end."""

    counts: dict[str, int] = field(default_factory=lambda: {"amount": 0, "days": 0})
    bounds: dict[str, list[float]] = field(default_factory=lambda: {"amount": [], "days": []})
    units: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Extent":
        extent, texts = cls(), list(texts)
        amounts = list(filter(None, map(amount_of, texts)))
        days = [each for each in map(days_of, texts) if each is not None]
        extent._widen("amount", len(amounts), [amount.number for amount in amounts])
        extent._widen("days", len(days), days)
        extent.units = {amount.unit for amount in amounts if amount.unit}
        return extent

    def merge(self, other: "Extent") -> None:
        for scale, count in other.counts.items():
            self._widen(scale, count, other.bounds[scale])
        self.units |= other.units

    def _widen(self, scale: str, count: int, values: list[float]) -> None:
        self.counts[scale] += count
        if known := [*self.bounds[scale], *values]:
            self.bounds[scale] = [min(known), max(known)]

    def settled(self) -> list[str | float]:
        """The scale that reads the most values, with the least and the greatest on it."""
        scale = max(self.counts, key=self.counts.__getitem__)
        return [scale, *(self.bounds[scale] or [0.0, 0.0])]

    def caution(self) -> str | None:
        # `1 star` and `2 stars` have one unit.
        units = sorted(
            {unit.lower().removesuffix("s") or unit: unit for unit in sorted(self.units)}.values()
        )
        if len(units) < 2:
            return None
        return f"low() and high() convert no units, and these values have {units[0]} and {units[1]}"

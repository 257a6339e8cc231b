"""What results share in a notebook: a short repr, and a DataFrame."""

from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

# pandas is slow to import, and no command needs it by itself.
if TYPE_CHECKING:
    from pandas import DataFrame as DataFrame
else:
    DataFrame = object

#: A repr lists no more items of anything than this.
_MOST_SHOWN = 4


class Headlined:
    """A result whose repr has the attributes that `headline` names, and counts its warnings."""

    headline: ClassVar[tuple[str, ...]] = ()

    def _headline(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.headline}

    def __repr__(self) -> str:
        return short_repr(self, self._headline())


def short_repr(result: object, shown: Mapping[str, Any]) -> str:
    parts = [f"{name}={in_brief(value)}" for name, value in shown.items() if value is not None]
    if count := len(getattr(result, "warnings", ())):
        parts.append(f"{count} warning{'s' * (count > 1)}")
    return f"<{type(result).__name__}: {', '.join(parts)}>"


def in_brief(value: Any) -> str:
    """Four digits of a number or an estimate, the size of an array, and the first few items of anything else."""
    if isinstance(value, np.ndarray):
        return f"<{value.size:,} values>" if value.ndim else in_brief(value.item())
    if getattr(value, "_fields", None) == ("value", "low", "high"):
        return "{:.4g} ({:.3g} to {:.3g})".format(*value)
    if isinstance(value, Mapping | list | tuple):
        shown = [*value][:_MOST_SHOWN]
        items = [f"{each}: {in_brief(value[each])}" if isinstance(value, Mapping) else in_brief(each) for each in shown]
        text = ", ".join([*items, *["..."] * (len(value) > _MOST_SHOWN)])
        return f"{{{text}}}" if isinstance(value, Mapping) else f"[{text}]"
    if isinstance(value, str):
        return repr(str(value) if len(value) <= 60 else f"{value[:57]}...")
    return f"{value:.4g}" if isinstance(value, Real) and not isinstance(value, int) else str(value)


def data_frame(table: Any, index: str | list[str] | None = None) -> DataFrame:
    """From columns by name, or from a list of rows. Some columns may become its index."""
    import pandas

    frame = pandas.DataFrame(table)
    return frame.set_index(index) if index else frame

"""Findings and checks in a file. The text is the record; the values beside it let a reader choose other units."""

import contextlib
import json
from collections.abc import Iterable, Mapping, MutableMapping
from typing import Any

import numpy as np

from riserflow.solver.assessment.in_time.history import RunRecord
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.assessment.verdict import Check
from riserflow.solver.findings import Amount, Finding, Remark

#: What a file holds of a check.
_CHECK_FIELDS = Check._fields[: Check._fields.index("report")]


def write_findings(header: MutableMapping[str, Any], remarks: Iterable[Remark]) -> None:
    values = {str(each): _encoded(each) for each in remarks if isinstance(each, Finding)}
    header["findings"] = json.dumps(json.loads(header.get("findings", "{}")) | values)


def revived(header: Mapping[str, Any], texts: Iterable[str]) -> list[Remark]:
    """The finding behind each text. One that has none, or that would now be worded otherwise, stays as it was."""
    saved, found = json.loads(header.get("findings", "{}"), object_hook=_decoded), list[Remark](texts)
    for index, text in enumerate(found):
        with contextlib.suppress(KeyError):
            found[index] = saved[text] if str(saved[text]) == text else text
    return found


def write_verdict(header: MutableMapping[str, Any], result: Assessment | RunRecord) -> None:
    """The warnings, the checks, and those that were left out."""
    header["warnings"] = json.dumps(result.warnings)
    header["checks"] = json.dumps([dict(zip(_CHECK_FIELDS, each, strict=False)) for each in result.checks])
    header["unchecked"] = json.dumps({name: str(reason) for name, reason in result.left_out.items()})
    said = (remark for check in result.checks for remark in (check.report, check.way_out))
    write_findings(header, [*result.findings, *said, *result.left_out.values()])


def read_verdict(header: Mapping[str, Any]) -> dict[str, Any]:
    """The attributes of a result that `write_verdict` saved, as far as the file has them."""
    found: dict[str, Any] = {"findings": revived(header, json.loads(header["warnings"]))}
    if "checks" in header:
        found["checks"] = [
            Check(*map(each.__getitem__, _CHECK_FIELDS), *revived(header, (each["message"], each["advice"])))
            for each in json.loads(header["checks"])
        ]
    if "unchecked" in header:
        reasons = json.loads(header["unchecked"])
        found["left_out"] = dict(zip(reasons, revived(header, reasons.values()), strict=True))
    return found


def _encoded(value: Any) -> Any:
    if isinstance(value, Finding):
        return {"finding": [value.code, {name: _encoded(each) for name, each in value.values.items()}]}
    if isinstance(value, Amount):
        return {"amount": [np.asarray(value.value).tolist(), *map(_encoded, value[1:])]}
    return [*map(_encoded, value)] if isinstance(value, list) else np.asarray(value).tolist()


def _decoded(saved: dict[str, Any]) -> Any:
    match saved:
        case {"finding": [code, values]}:
            return Finding(code, **values)
        case {"amount": [value, *others]}:
            return Amount(tuple(value) if isinstance(value, list) else value, *others)
    return saved

"""Findings and checks in a file. The text is the record; the values beside it let a reader choose other units."""

import contextlib
import json
from collections.abc import Iterable, Mapping, MutableMapping
from typing import Any

import numpy as np

from riserflow.solver.assessment.in_time.history import RunRecord
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.assessment.verdict import Check
from riserflow.solver.findings import Amount, Finding, Message, finding_in


def write_findings(header: MutableMapping[str, Any], texts: Iterable[str]) -> None:
    values = {text: _encoded(text) for text in texts if isinstance(text, Message)}
    header["findings"] = json.dumps(json.loads(header.get("findings", "{}")) | values)


def revived(header: Mapping[str, Any], name: str) -> Any:
    """An attribute of JSON, in which each text has its finding again, unless that would now be worded otherwise."""
    saved = json.loads(header.get("findings", "{}"), object_hook=_decoded)

    def revive(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: revive(each) for key, each in value.items()}
        if isinstance(value, list):
            return [*map(revive, value)]
        with contextlib.suppress(KeyError):
            return text if (text := str(saved[value])) == value else value
        return value

    return revive(json.loads(header[name]))


def write_verdict(header: MutableMapping[str, Any], result: Assessment | RunRecord) -> None:
    """The warnings, the checks, and those that were left out."""
    checks = [each._asdict() for each in result.checks]
    header.update(
        warnings=json.dumps(result.warnings), checks=json.dumps(checks), unchecked=json.dumps(result.left_out)
    )
    said = (text for check in result.checks for text in (check.message, check.advice))
    write_findings(header, [*result.warnings, *said, *result.left_out.values()])


def read_verdict(header: Mapping[str, Any]) -> dict[str, Any]:
    """The attributes of a result that `write_verdict` saved, as far as the file has them."""
    found = {"warnings": revived(header, "warnings")}
    if "checks" in header:
        found["checks"] = [Check(**each) for each in revived(header, "checks")]
    return found | ({"left_out": revived(header, "unchecked")} if "unchecked" in header else {})


def _encoded(value: Any) -> Any:
    if (found := finding_in(value)).code:
        return {"finding": [found.code, {name: _encoded(each) for name, each in found.values.items()}]}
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

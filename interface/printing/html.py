"""Pages of HTML. Every value is escaped, so that a user's text stays text."""

import functools

import jinja2

from riserflow.printing import summary, verdict
from riserflow.printing.units import METRIC
from riserflow.solver.assessment.pump import Assessment


@functools.cache
def template(package: str, name: str) -> jinja2.Template:
    loader = jinja2.PackageLoader(f"riserflow.{package}", "templates")
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined).get_template(name)


def notebook_html(result: Assessment) -> str:
    return template("printing", "notebook.html").render(
        first_line=verdict.first_line(result),
        explanations=verdict.explanations(result, METRIC),
        checks=verdict.check_rows(result, METRIC),
        rows=summary.rows(result, METRIC),
        warnings=[*verdict.unchecked(result), *verdict.other_warnings(result, METRIC)],
    )

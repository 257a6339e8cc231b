"""Sets equations as MathML while the manual is built, so that a browser shows them with no script and no internet."""

import re

from docutils import nodes
from docutils.utils.math import MathError
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

#: The start of a name that is applied to what follows it.
FUNCTION = re.compile(r"<mi>(?=\w+</mi>\s*<mo>(\u2061|&ApplyFunction;))")


def write_equation(page: HTML5Translator, equation: nodes.math | nodes.math_block) -> None:
    is_block = isinstance(equation, nodes.math_block)
    try:
        markup = tex2mathml(equation.astext().strip(), as_block=is_block)
    except MathError as error:
        logging.getLogger(__name__).warning("cannot set %s: %s", equation.astext(), error, location=equation)
    else:
        markup = FUNCTION.sub('<mi class="function">', markup)
        page.body.append(f'<div class="equation">{markup}</div>' if is_block else markup)
    raise nodes.SkipNode


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (write_equation, None), (write_equation, None))
    return {"parallel_read_safe": True}

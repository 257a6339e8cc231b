"""How Sphinx builds the manual. The README gives the command. Neither the build nor the pages need the internet."""

import math
import sys
from pathlib import Path

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

import riserflow

sys.path.insert(0, str(Path(__file__).parent / "sphinx"))

project = "riserflow"
release = riserflow.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
    "docstrings",
    "equations",
    "reference_pages",
]
exclude_patterns = ["examples", "sphinx"]
templates_path = ["sphinx/templates"]

# Only what GitHub shows too, so that the pages read in the repository.
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
# Dashes only, since curled quotes would change values such as 3".
smartquotes_action = "D"

default_role = "py:obj"
# The docstrings give each type with its unit.
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "image_scrapers": ["saved_pictures.collect"],
    # A picture changes with the solver, though its script does not.
    "run_stale_examples": True,
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": math.inf,
    "notebook_extensions": set(),
    "show_signature": False,
    "capture_repr": (),
}

html_theme = "furo"
html_title = f"riserflow {release}"
html_math_renderer = "mathml"
html_static_path = ["sphinx/static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_show_sourcelink = False
html_theme_options = {"top_of_page_buttons": []}


def setup(app: Sphinx) -> None:
    # GitHub knows this kind of block, and Pygments does not.
    app.add_lexer("csv", TextLexer)

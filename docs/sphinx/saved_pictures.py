"""Shows in the gallery the pictures that an example saves, so that each example is a script as a user writes one."""

import shutil
from pathlib import Path
from typing import Any

from sphinx_gallery.scrapers import figure_rst


def collect(block: Any, example: dict[str, Any], gallery: dict[str, Any]) -> str:
    saved = sorted(Path(example["src_file"]).parent.glob("*.png"))
    shown = [shutil.move(picture, next(example["image_path_iterator"])) for picture in saved]
    return figure_rst(shown, gallery["src_dir"])

"""Render self-contained HTML pages, in which users' text stays text."""

import base64
import functools
import io
from pathlib import Path
from typing import BinaryIO

import jinja2
from PIL import Image

from runner.report.terms import explain_terms


def render_page(template: str, **context: object) -> str:
    """Fill a template of `templates/`. Pages extend base.html, with blocks title and content."""
    return _environment().get_template(template).render(**context)


def embed_png(path: Path | BinaryIO) -> str:
    """The picture as a data URI. With 256 colours it takes a third of the room."""
    packed = io.BytesIO()
    with Image.open(path) as image:
        small = image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    # The octree averages white with its neighbours, which would show as a grey box on the page.
    palette = small.getpalette() or []
    colours = [palette[start : start + 3] for start in range(0, len(palette), 3)]
    small.putpalette([255 if min(rgb) > 250 else level for rgb in colours for level in rgb])
    small.save(packed, format="png")
    return "data:image/png;base64," + base64.b64encode(packed.getvalue()).decode()


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("runner.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"embed_png": embed_png, "explain_terms": explain_terms}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment

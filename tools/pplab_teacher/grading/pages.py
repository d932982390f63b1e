"""Filling in the HTML templates. Every value is escaped, unless a template marks it as `safe`."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

TEMPLATES = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)


def render(template: str, **values: Any) -> str:
    """The page that a template makes of these values."""
    return TEMPLATES.get_template(template).render(values)

"""The site is built from the whole project, so that links work as they do in JupyterLab."""

project = "Poisson processes"
html_title = "Poisson processes"
copyright = "The pplab contributors"
root_doc = "docs/index"
include_patterns = ["docs/*.md", "notebooks/*.ipynb", "exercises/*.ipynb"]
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.githubpages",
    "sphinx.ext.napoleon",
    "docs.site.pages",
    "docs.site.landing",
]

default_role = "literal"
autodoc_typehints = "none"
napoleon_use_ivar = True  # so that an attribute which is also a property is not entered twice
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]

MATHJAX = "../build/pinned/npm/node_modules/mathjax"

html_theme = "furo"
html_static_path = [
    "site/static",
    "../build/frames",
    f"{MATHJAX}/LICENSE",
    f"{MATHJAX}/es5/tex-svg-full.js",
]
html_css_files = ["site.css"]
html_js_files = [(name, {"defer": "defer"}) for name in ("sliders.js", "access.js")]
html_extra_path = ["site/root"]
html_show_sourcelink = html_copy_source = False
mathjax_path = "tex-svg-full.js"  # MathJax 3 in one file, which needs no fonts
mathjax3_config = {"options": {"menuOptions": {"settings": {"inTabOrder": False}}}}

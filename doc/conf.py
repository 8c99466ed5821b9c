"""Settings for the manual."""

import sage_mops

project = "sage_mops"
release = sage_mops.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_build"]
# Sage's docstrings put mathematics in single backquotes.
default_role = "math"
add_module_names = False
toc_object_entries = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
html_theme = "classic"
html_title = f"sage_mops {release}"
html_show_copyright = False
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_theme_options = {"body_max_width": "60em"}

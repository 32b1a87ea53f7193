"""The settings of the site. To build it:

python3 scripts/run.py python -m scripts.make_site
"""

project = "mechanism-catalog"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "scripts.reference"]

myst_enable_extensions = ["html_image"]
myst_heading_anchors = 3
# The docstrings put names in single backquotes, as the pages do.
default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = napoleon_use_rtype = False
add_module_names = False
toc_object_entries_show_parents = "hide"
# Tables and other programs' files have no highlighting.
suppress_warnings = ["misc.highlighting_failure"]

html_theme = "furo"
html_title = project
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_copy_source = html_show_copyright = False
# A browser lets a page that was opened as a file fetch no excerpts.
html_show_search_summary = False

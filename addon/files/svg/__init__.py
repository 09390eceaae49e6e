"""SVG drawings as a browser shows them. svgelements, tinycss2 and cssselect2 do the parsing."""

"""The Melisma format, as docs/spec/ gives it. Numbers such as 4.5 are its sections, and short names are its symbols."""

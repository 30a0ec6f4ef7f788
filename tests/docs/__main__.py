"""Writes the generated pages of the manual. `make docs` runs it."""

from docs.generated_pages import PAGES

for path, text in PAGES.items():
    path.write_text(text(), encoding="utf-8", newline="\n")
    print(f"Wrote {path.name}")

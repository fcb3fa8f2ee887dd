"""Each page's formula with the present numbers in it, as Markdown."""

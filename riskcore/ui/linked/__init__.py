"""The linked view, on which Home and the four barrier pages open."""

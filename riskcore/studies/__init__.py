"""Questions about a solved problem: what if an input differed, and how sure is the answer."""

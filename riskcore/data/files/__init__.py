"""From a file's bytes to a table of text cells under column names, whatever its format."""

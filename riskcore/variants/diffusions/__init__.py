"""Diffusions: hitting times, gains before a draw-down, and draw-down against draw-up."""

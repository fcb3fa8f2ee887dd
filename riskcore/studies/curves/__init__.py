"""The numbers behind the charts that solve a problem again and again, or solve one to compare.

A chart draws results and these numbers; it calls no solver. Accuracy warnings pass through.
"""

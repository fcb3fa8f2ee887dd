"""What every page shares: its layout, the menu, the chart, links and examples."""

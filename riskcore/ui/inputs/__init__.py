"""What a visitor enters: sliders, the sidebar's model, reinsurance and an uploaded file."""

"""A company's dividend plan: capital is looked at once a period, against a required level."""

"""The dashboard's shared parts. The only package that imports Streamlit."""

from riskcore.data.files.limits import spare_address_space

spare_address_space()

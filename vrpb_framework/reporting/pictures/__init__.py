"""The drawing behind `plots`. These modules import matplotlib, so they load on first use."""

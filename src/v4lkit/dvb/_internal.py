"""What the other packages may use of dvb, beyond its public names."""

from ._tuning import megahertz

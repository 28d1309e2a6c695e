"""What the SMMR and ESMR studies share. Their own packages export the public names."""

"""SWAM, the soil water accounting model of Dobson, Moezzi, Ulaby and Roth (1983, Appendix A)."""

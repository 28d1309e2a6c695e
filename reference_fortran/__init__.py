"""The Fortran restorations of SPIM and SWAM, as package data; see the Makefile."""

# make [spim] [swam] [PRECISION=double] [BUILD=folder]
# legacy_port/crosscheck/reference.py reads the two flag lines, so they are pinned here alone.
FC = gfortran
# A fused multiply-add rounds once where the listing rounds twice, and changes the printouts.
FFLAGS = -std=legacy -O2 -ffp-contract=off
DOUBLE = -fdefault-real-8 -fdefault-double-8
BUILD = build

ifeq ($(PRECISION),double)
SUFFIX = -double
EXTRA = $(DOUBLE)
endif

.PHONY: all spim swam clean
all: spim swam
spim: $(BUILD)/spim$(SUFFIX)
swam: $(BUILD)/swam$(SUFFIX)

# Sources compile in the order of their names, so a module's file must sort before its users'.
.SECONDEXPANSION:
$(BUILD)/%$(SUFFIX): $$(wildcard %/*) Makefile
	mkdir -p $(BUILD)
	$(FC) $(FFLAGS) $(EXTRA) -I$* -J$(BUILD) -o $@ $(sort $(wildcard $*/*.f $*/*.f90))

clean:
	rm -f $(BUILD)/spim $(BUILD)/swam $(BUILD)/spim-double $(BUILD)/swam-double $(BUILD)/*.mod

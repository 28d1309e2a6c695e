"""The FORMAT statements of the report, unit 13. The blanks within their text are assumed (W20)."""

# The main program: 101, 104, line 260 and 102.
HEADING = (
    "(///' S O I L   W A T E R   A C C O U N T I N G   P R O G R A M'//"
    "' SWAM WAS PROCESSED ON THE DATA BASE'//"
    "' ROW',I5,' THROUGH ROW',I5,'   COL',I5,' THROUGH COL',I5)"
)
HISTOGRAM_TITLE = "('1',A8,'  H I S T O G R A M   FOR JULIAN DAY',I5)"
COMPLETED = "(' COMPLETED AT ',3A3)"
ALL_DONE = "(' * * *  A L L   D O N E  * * *')"

# INITIALZ: 101.
CLOCK = "(///' TIME: ',3A3,'     DATE: ',3A3)"

# OTPTHIST: 100 to 103.
HISTOGRAM_BELOW = (
    "(/9X,'RANGE',14X,'COUNT',7X,'PERCENT',10X,'CUM PERCENTS'//5X,'<',I7,5X,'-',5X,I8,5X,E14.7,5X,E14.7)"
)
HISTOGRAM_VALUE = "(7X,I6,5X,'-',5X,I8,5X,E14.7,5X,E14.7)"
HISTOGRAM_ABOVE = "(5X,'>',I7,5X,'-',5X,I8,5X,E14.7,5X,E14.7)"
HISTOGRAM_TOTAL = "(2X,F10.1,' TOTAL VALUES COUNTED',5X,'MIN AND MAX VALUES ENCOUNTERED = ',I9,2X,I9)"

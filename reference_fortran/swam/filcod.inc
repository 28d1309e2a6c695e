! Units: 1 the names file, 2-5 soil, elevation, category and rain, then the moisture and category maps.
integer fc(5 + 2*mxday)
common /filcod/ fc

* Two plants supply three towns at the least cost.
NAME transport
ROWS
 N cost
 L north
 L south
 G alder
 G birch
 G cedar
COLUMNS
 north_alder cost 4 north 1
 north_alder alder 1
 north_birch cost 6 north 1
 north_birch birch 1
 north_cedar cost 9 north 1
 north_cedar cedar 1
 south_alder cost 7 south 1
 south_alder alder 1
 south_birch cost 7 south 1
 south_birch birch 1
 south_cedar cost 3 south 1
 south_cedar cedar 1
RHS
 limits north 50 south 60
 limits alder 30 birch 35
 limits cedar 25
ENDATA

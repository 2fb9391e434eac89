NAME          SEED
OBJSENSE
    MAX
ROWS
 N  COST
 L  LIM 1
 G  LOW
 E  EQ
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    X         COST      1.0            LIM 1     1.0
    MARKER    'MARKER'                 'INTEND'
    Y         LOW       2.0            EQ        -1.0
RHS
    RHS       LIM 1     4.0            COST      -3
RANGES
    RNG       EQ        -2.5
BOUNDS
 UP BND       X         -1e30
 FR BND       Y
 BV BND       X
ENDATA

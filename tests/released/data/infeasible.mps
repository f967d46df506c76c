NAME tiny
ROWS
 N cost
 G need
COLUMNS
 x cost 1 need 3
RHS
 rhs need 1
BOUNDS
 UP bnd x 0.25
ENDATA

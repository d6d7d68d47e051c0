% Put a light in each column of a room, so that lights in neighbouring columns are at least four rows apart.
% The columns are searched in parallel. Trying a place is a pause: a second, at 10 ns a tick (use lockstep).
answer([R1, R2, R3, R4, R5, R6, R7, R8]) :-
    place(1, R1) & place(2, R2) & place(3, R3) & place(4, R4) &
    place(5, R5) & place(6, R6) & place(7, R7) & place(8, R8),
    apart([R2, R3, R4, R5, R6, R7, R8], R1).

place(Column, Row) :- column(Column, Places), nth1(Row, Places, Place), pause(100000000), Place == o.

column(1, [o, x, o, o, x, x, o, x]).
column(2, [x, o, x, o, o, x, x, o]).
column(3, [o, o, x, x, o, x, o, x]).
column(4, [x, x, o, o, x, o, x, o]).
column(5, [o, x, x, o, o, x, o, x]).
column(6, [x, o, o, x, x, o, x, o]).
column(7, [o, x, o, x, o, x, x, o]).
column(8, [x, o, x, o, x, o, o, x]).

apart([], _).
apart([Row|Rows], Previous) :- abs(Row - Previous) >= 4, apart(Rows, Row).

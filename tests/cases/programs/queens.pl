% All ways to place six queens, and a picture of the first.
place([], Placed, Placed).
place(Free, Placed, Queens) :-
    select(Q, Free, Rest),
    \+ ( nth1(Distance, Placed, Other), abs(Q - Other) =:= Distance ),
    place(Rest, [Q|Placed], Queens).

row(Q) :- forall(between(1, 6, C), ( C =:= Q -> write('Q') ; write('.') )), nl.

main :-
    numlist(1, 6, Columns),
    findall(Qs, place(Columns, [], Qs), All),
    length(All, N), writeln(N),
    All = [First|_], maplist(row, First).

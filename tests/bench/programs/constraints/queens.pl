% The first placement of thirty queens, ten times over.
:- use_module(library(clpfd)).

queens(N, Queens) :- length(Queens, N), Queens ins 1..N, safe(Queens), labeling([ff], Queens).

safe([]).
safe([Queen|Queens]) :- apart(Queens, Queen, 1), safe(Queens).

apart([], _, _).
apart([Other|Others], Queen, Distance) :-
    Queen #\= Other, abs(Queen - Other) #\= Distance, Next #= Distance + 1, apart(Others, Queen, Next).

bench(R) :- findall(Sum, ( between(1, 10, _), first(Sum) ), [R|_]).

first(R) :- queens(30, Queens), !, foldl([Queen, Sum, Next]>>(Next is (Sum * 31 + Queen) mod 1000003), Queens, 0, R).

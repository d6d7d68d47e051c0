% Breadth-first search: measure four litres with jugs of three and five.
move(_-B, 3-B).
move(A-_, A-5).
move(_-B, 0-B).
move(A-_, A-0).
move(A-B, C-D) :- T is min(A, 5 - B), C is A - T, D is B + T.
move(A-B, C-D) :- T is min(B, 3 - A), C is A + T, D is B - T.

search([[A-4|Path]|_], _, [A-4|Path]) :- !.
search([[State|Path]|Queue], Seen, Solution) :-
    setof(Next, move(State, Next), Nexts),
    ord_union(Seen, Nexts, More, New),
    findall([Next, State|Path], member(Next, New), Paths),
    append(Queue, Paths, Longer),
    search(Longer, More, Solution).

main :- search([[0-0]], [0-0], Back), reverse(Back, Path), forall(nth0(I, Path, S), format("~d: ~w~n", [I, S])).

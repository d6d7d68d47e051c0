% How often each item occurs in each list. Every count is a parallel goal.
occur_all([], _, []).
occur_all([Item|Items], Lists, [Item-Counts|Rest]) :- occur(Lists, Item, Counts) & occur_all(Items, Lists, Rest).

occur([], _, []).
occur([List|Lists], Item, [Count|Counts]) :- count(List, Item, 0, Count) & occur(Lists, Item, Counts).

count([], _, Count, Count).
count([X|Xs], Item, Count0, Count) :-
    ( X == Item -> Count1 is Count0 + 1 ; Count1 = Count0 ),
    count(Xs, Item, Count1, Count).

% N lists of 500 numbers from 1 to N.
lists(N, Lists) :-
    findall(List, ( between(1, N, I), findall(X, ( between(1, 500, J), X is (J * J // I) mod N + 1 ), List) ), Lists).

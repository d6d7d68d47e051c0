% Quicksort under a partial order: numbers with the same key are unordered, so either may come first.
% Each answer is one order of the whole list.
answer(Sorted) :- numbers(10000, 1, Numbers), with_ties(4, Numbers, List), qsort(List, Sorted).

qsort([], []).
qsort([Pivot|List], Sorted) :-
    split(List, Pivot, Small, Large),
    qsort(Small, Front) & qsort(Large, Back),
    append(Front, [Pivot|Back], Sorted).

split([], _, [], []).
split([X|Xs], Pivot, Small, Large) :-
    KeyX is X // 2, KeyPivot is Pivot // 2,
    side(KeyX, KeyPivot, Side),
    put(Side, X, Small, Small1, Large, Large1),
    split(Xs, Pivot, Small1, Large1).

side(A, B, small) :- A =< B.
side(A, B, large) :- A >= B.

put(small, X, [X|Small], Small, Large, Large).
put(large, X, Small, Small, [X|Large], Large).

% Even numbers, all different.
numbers(0, _, []) :- !.
numbers(N, Seed, [X|Xs]) :- Next is Seed * 75 mod 65537, X is Next * 2, N1 is N - 1, numbers(N1, Next, Xs).

% Gives every 2,500th number a twin with the same key.
with_ties(0, List, List) :- !.
with_ties(N, Numbers, List) :-
    length(Skipped, 2499), append(Skipped, [X|Rest], Numbers),
    Twin is X + 1, append(Skipped, [X, Twin|Tail], List),
    N1 is N - 1, with_ties(N1, Rest, Tail).

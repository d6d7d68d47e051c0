% Eight files each list some file names. Which names are in every list, but name no file that exists?
% The lists are searched in parallel. Looking for a file is a pause: a second, at 10 ns a tick (use lockstep).
answer(Name) :-
    missing(1, N1) & missing(2, N2) & missing(3, N3) & missing(4, N4) &
    missing(5, N5) & missing(6, N6) & missing(7, N7) & missing(8, N8),
    all_equal([N1, N2, N3, N4, N5, N6, N7, N8], Name).

missing(List, Name) :- listed(List, Names), member(Name, Names), \+ exists(Name).

exists(Name) :- pause(100000000), present(Name).

listed(1, [notes, old, draft, main, backup, tmp, index, log]).
listed(2, [draft, main, cache, backup, index, old, tmp, notes]).
listed(3, [index, log, backup, notes, draft, cache, main, tmp]).
listed(4, [tmp, draft, main, old, notes, backup, log, index]).
listed(5, [cache, notes, tmp, index, backup, main, draft, old]).
listed(6, [main, backup, log, tmp, index, draft, cache, notes]).
listed(7, [old, index, draft, log, tmp, notes, backup, main]).
listed(8, [log, tmp, notes, cache, main, index, draft, backup]).

present(notes).
present(main).
present(index).

all_equal([], _).
all_equal([X|Xs], X) :- all_equal(Xs, X).

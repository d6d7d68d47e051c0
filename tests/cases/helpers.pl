% What the cases in specified/limits.tsv call.

% ((Leaf + 1) + 1) + ... + 1
nest(0, Term, Term) :- !.
nest(Depth, Inner, Term) :- Less is Depth - 1, nest(Less, Inner + 1, Term).

% Each level has the one below it on both sides.
share(0, Term, Term) :- !.
share(Depth, Inner, Term) :- Less is Depth - 1, share(Less, Inner + Inner, Term).

% The kind of error that Goal raises, or none. The culprit may be too large to print.
raises(Goal, Kind) :- catch(( ignore(Goal), Kind = none ), error(Formal, _), functor(Formal, Kind, _)).

double_for_ever(String) :- string_concat(String, String, Longer), double_for_ever(Longer).

% The compiler puts these tests in line; the clauses here serve call/N.

:- '$protected'([(=)/2, (\=)/2, (==)/2, (\==)/2, (@<)/2, (@=<)/2, (@>)/2, (@>=)/2, var/1, nonvar/1, atom/1,
                 number/1, integer/1, float/1, atomic/1, compound/1, callable/1, arg/3]).

X = X.
X \= Y :- X \= Y.
X == Y :- X == Y.
X \== Y :- X \== Y.
X @< Y :- X @< Y.
X @=< Y :- X @=< Y.
X @> Y :- X @> Y.
X @>= Y :- X @>= Y.

var(X) :- var(X).
nonvar(X) :- nonvar(X).
atom(X) :- atom(X).
number(X) :- number(X).
integer(X) :- integer(X).
float(X) :- float(X).
atomic(X) :- atomic(X).
compound(X) :- compound(X).
callable(X) :- callable(X).
string(X) :- string(X).

arg(Index, Term, Argument) :-
    (   var(Index), compound(Term)
    ->  '$argument_count'(Term, Count), between(1, Count, Index), '$arg'(Index, Term, Argument)
    ;   '$arg'(Index, Term, Argument)
    ).

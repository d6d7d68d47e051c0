% What the survival tests run, with tests/cases/helpers.pl. tests/cli/survival.rs and tests/api/survival.spec.ts give each
% line of cases.tsv an engine of its own: its megabytes, a goal, and what outcome/1 must write.

% The pause lets another agent take the goal. Whatever that leaves behind, there must be room to go on.
outcome(Goal) :- pause(50) & verdict(Goal, Verdict), numlist(1, 5000, L), last(L, _), print(user_output, Verdict).

verdict(Goal, Verdict) :-
    catch(( \+ \+ Goal -> Verdict = true ; Verdict = false ), Ball, summary(Ball, Verdict)).

summary(error(resource_error(Resource), _), Resource) :- !.
summary(error(Formal, _), Kind) :- !, functor(Formal, Kind, _).
summary(Ball, Ball).

endlessly(N, Goal) :- between(1, inf, N), Goal, fail.

silently(Goal) :- open_null_stream(Null), set_output(Null), Goal.

wrap(0, Term, Term) :- !.
wrap(Depth, Inner, Term) :- Less is Depth - 1, wrap(Less, f(Inner), Term).

double_atom(Atom) :- atom_concat(Atom, Atom, Longer), double_atom(Longer).

square_for_ever(X) :- Y is X * X, square_for_ever(Y).

forks(0) :- !.
forks(N) :- pair(N, X) & pair(N, Y), X == Y, M is N - 1, forks(M).

pair(N, f(N, [N, N])).

:- dynamic counter/1.
counter(0).

count(0) :- !.
count(N) :- retractall(counter(_)), assertz(counter(N)), M is N - 1, count(M).

fib(N, N) :- N < 2, !.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, X) & fib(B, Y), F is X + Y.

:- table reach/1.
reach(0).
reach(N) :- reach(M), N is M + 1.

% The leak tests take turns with these. Only the odd ones end by themselves.
query(0, fib(60, _)).
query(1, fib(14, _)).
query(2, ( between(1, inf, _) & between(1, inf, _), fail )).
query(3, ( count(20), findall(X-Y, member(X, [a, b]) & member(Y, [c, d]), _) )).
query(4, findall(N, ( between(1, inf, N), fib(8, _) ), _)).
query(5, catch(( fib(10, _), throw(up) ) & fib(60, _), up, true)).
query(6, with_output_to(string(_), endlessly(N, ( print(N), count(1) )))).
query(7, ( length(L, 5), L ins 1..5, all_different(L), label(L) )).
query(8, reach(_)).
query(9, \+ ( fib(60, _) & fail )).

run_query(Number) :- Kind is Number mod 10, query(Kind, Goal), !, Goal.

% A grammar that evaluates as it parses.
:- use_module(library(dcg/basics)).

expression(V) --> term(T), more_terms(T, V).
more_terms(A, V) --> "+", !, term(T), { B is A + T }, more_terms(B, V).
more_terms(A, V) --> "-", !, term(T), { B is A - T }, more_terms(B, V).
more_terms(V, V) --> [].

term(V) --> factor(F), more_factors(F, V).
more_factors(A, V) --> "*", !, factor(F), { B is A * F }, more_factors(B, V).
more_factors(A, V) --> "/", !, factor(F), { B is A / F }, more_factors(B, V).
more_factors(V, V) --> [].

factor(V) --> blanks, ( "(" -> expression(V), ")" ; number(V) ), blanks.

show(Text) :-
    string_codes(Text, Codes),
    catch(( phrase(expression(V), Codes) -> true ; V = unreadable ), error(V, _), true),
    format("~s = ~q~n", [Codes, V]).

main :- maplist(show, ["1 + 2 * 3", "(1 + 2) * 3.5", "10 / 4 - -1", "8 / 2", "1 / (2 - 2)", "2 +"]).

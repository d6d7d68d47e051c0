% Small relations on terms and numbers.

:- meta_predicate not(0), mapargs(2, ?, ?), mapsubterms(2, ?, ?), catch_with_backtrace(0, ?, 0).
:- '$impure'([apply/2]).

not(Goal) :- \+ Goal.

catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).

apply(Closure, Arguments) :-
    '$extend'(Closure, Arguments, Goal),
    call(Goal).

'$extend'(Qualified, Extra, Module:Goal) :-
    strip_module(Qualified, Module, Closure),
    must_be(callable, Closure),
    must_be(list, Extra),
    Closure =.. Known,
    append(Known, Extra, All),
    Goal =.. All.

numbervars(Term) :- numbervars(Term, 0, _).

term_variables(Term, Variables, Tail) :-
    term_variables(Term, Closed),
    append(Closed, Tail, Variables).

?=(X, Y) :- ( X == Y -> true ; \+ unifiable(X, Y, _) ).

subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

sub_term(Term, Term).
sub_term(Part, Term) :-
    compound(Term),
    compound_name_arguments(Term, _, Arguments),
    member(Argument, Arguments),
    sub_term(Part, Argument).

sub_var(Variable, Term) :- \+ \+ ( sub_term(Part, Term), Part == Variable ).

contains_term(Part, Term) :- once(sub_term(Part, Term)).

occurrences_of_term(Part, Term, Count) :- aggregate_all(count, sub_term(Part, Term), Count).

duplicate_term(Term, Copy) :- copy_term(Term, Copy).

mapsubterms(Goal, Old, New) :-
    (   call(Goal, Old, Mapped) -> New = Mapped
    ;   compound(Old) -> mapargs(mapsubterms(Goal), Old, New)
    ;   New = Old
    ).

mapargs(Goal, Old, New) :-
    (   nonvar(Old)
    ->  compound_name_arity(Old, Name, Arity), compound_name_arity(New, Name, Arity)
    ;   compound_name_arity(New, Name, Arity), compound_name_arity(Old, Name, Arity)
    ),
    Old =.. [_|Olds],
    New =.. [_|News],
    maplist(Goal, Olds, News).

divmod(Dividend, Divisor, Quotient, Remainder) :-
    must_be(integer, Dividend),
    must_be(integer, Divisor),
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

abs(Number, Magnitude) :- Magnitude is abs(Number).

rational(X) :- number(X), \+ float(X).

rational(X, Numerator, Denominator) :- rational(X), Numerator is numerator(X), Denominator is denominator(X).

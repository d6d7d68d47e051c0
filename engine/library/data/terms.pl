% Small relations on terms and numbers.

:- meta_predicate not(0), mapargs(2, ?, ?), mapsubterms(2, ?, ?), foldsubterms(3, ?, ?, ?),
                  catch_with_backtrace(0, ?, 0).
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

occurrences_of_var(Part, Term, Count) :- aggregate_all(count, ( sub_term(Found, Term), Found == Part ), Count).

contains_var(Part, Term) :- sub_var(Part, Term).

free_of_term(Part, Term) :- \+ sub_term(Part, Term).

free_of_var(Part, Term) :- \+ sub_var(Part, Term).

foldsubterms(Goal, Term, Before, After) :-
    (   call(Goal, Term, Before, Next) -> After = Next
    ;   compound(Term) -> compound_name_arguments(Term, _, Arguments), foldl(foldsubterms(Goal), Arguments, Before, After)
    ;   After = Before
    ).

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

nth_integer_root_and_remainder(Degree, Integer, Root, Remainder) :-
    must_be(positive_integer, Degree),
    must_be(integer, Integer),
    (   Integer =:= 0 -> Found = 0
    ;   Integer < 0, Degree mod 2 =:= 0 -> throw(error(evaluation_error(undefined), _))
    ;   Magnitude is abs(Integer),
        Above is 1 << (msb(Magnitude) // Degree + 1),
        '$newton_root'(Degree, Magnitude, Above, Unsigned),
        Found is sign(Integer) * Unsigned
    ),
    Root = Found,
    Remainder is Integer - Found ^ Degree.

'$newton_root'(Degree, Integer, Guess, Root) :-
    Next is ((Degree - 1) * Guess + Integer // Guess ^ (Degree - 1)) // Degree,
    ( Next < Guess -> '$newton_root'(Degree, Integer, Next, Root) ; Root = Guess ).

abs(Number, Magnitude) :- Magnitude is abs(Number).

rational(X) :- number(X), \+ float(X).

rational(X, Numerator, Denominator) :- rational(X), Numerator is numerator(X), Denominator is denominator(X).

% Clauses laid out as source text.

listing :-
    listing(_/_).

listing(Specification) :-
    must_be(nonvar, Specification),
    (   is_list(Specification)
    ->  forall(member(Each, Specification), listing(Each))
    ;   '$listed_indicator'(Specification, Indicator),
        findall(Indicator, ( current_predicate(Indicator), \+ '$holds_tabled_clauses'(Indicator) ), Found),
        (   Found == [],
            Indicator = Name/_,
            nonvar(Name)
        ->  throw(error(existence_error(procedure, Specification), context(listing/1, _)))
        ;   sort(Found, Sorted),
            forall(member(Each, Sorted), '$list_predicate'(Each))
        )
    ).

'$listed_indicator'(Specification, Name/Arity) :-
    (   Specification = Name/Arity
    ->  true
    ;   Specification = Name//Written
    ->  Arity is Written + 2
    ;   must_be(callable, Specification),
        functor(Specification, Name, Given),
        ignore(( Given > 0, Arity = Given ))
    ).

'$list_predicate'(Name/Arity) :-
    functor(Head, Name, Arity),
    (   predicate_property(Head, dynamic)
    ->  format(":- dynamic ~q.~n~n", [Name/Arity])
    ;   true
    ),
    (   '$table'(Name, Arity, user, Renamed, Declaration, _)
    ->  \+ \+ ( '$name_variables'(Declaration), format(":- table ~q.~n~n", [Declaration]) ),
        Head =.. [_|Arguments],
        Stored =.. [Renamed|Arguments]
    ;   Stored = Head
    ),
    forall(clause(Stored, Body), portray_clause((Head :- Body))),
    nl.

'$holds_tabled_clauses'(Renamed/Arity) :-
    '$table'(_, Arity, user, Renamed, _, _).

portray_clause(Term) :-
    current_output(Stream),
    portray_clause(Stream, Term).

portray_clause(Stream, Term) :-
    \+ \+ ( copy_term_nat(Term, Copy),
            '$name_variables'(Copy),
            '$portray_clause'(Copy, Stream)
          ).

'$portray_clause'(Term, Stream) :-
    (   acyclic_term(Term),
        '$portray_rule'(Term, Stream)
    ->  true
    ;   '$write_source'(Stream, Term, 1200, true)
    ).

'$portray_rule'((Head :- true), Stream) :-
    !,
    '$write_source'(Stream, Head, 1200, true).
'$portray_rule'((:- Body), Stream) :-
    !,
    write(Stream, ':- '),
    '$portray_body'(Body, Stream, 3, true).
'$portray_rule'(Rule, Stream) :-
    Rule =.. [Neck, Head, Body],
    memberchk(Neck, [:-, -->, =>]),
    '$write_source'(Stream, Head, 1199, false),
    format(Stream, " ~w~n    ", [Neck]),
    '$portray_body'(Body, Stream, 4, true).

% '$portray_body'(+Body, +Stream, +Column, +IsLast): one goal to a line; the last gets the full stop.
'$portray_body'(Body, Stream, Column, IsLast) :-
    (   Body = (First, Rest)
    ->  '$portray_goal'(First, Stream, Column, false),
        format(Stream, ",~n~*c", [Column, 0'\s]),
        '$portray_body'(Rest, Stream, Column, IsLast)
    ;   '$portray_goal'(Body, Stream, Column, IsLast)
    ).

'$portray_goal'(Goal, Stream, Column, IsLast) :-
    (   '$is_block'(Goal)
    ->  '$portray_block'(Goal, Stream, Column),
        '$portray_end'(IsLast, Stream)
    ;   Goal = (\+ Negated)
    ->  write(Stream, '\\+ '),
        Inner is Column + 3,
        '$portray_operand'(Negated, 900, Stream, Inner, IsLast)
    ;   '$inner_goals'(Goal, Goals, _, _),
        member(Argument, Goals),
        '$is_block'(Argument),
        Goal =.. [Name, First|Arguments],
        \+ current_op(_, _, Name)
    ->  format(Stream, "~q(", [Name]),
        line_position(Stream, Inner),
        '$portray_operand'(First, 999, Stream, Inner, false),
        forall(member(Next, Arguments),
               ( format(Stream, ",~n~*c", [Inner, 0'\s]),
                 '$portray_operand'(Next, 999, Stream, Inner, false)
               )),
        write(Stream, ')'),
        '$portray_end'(IsLast, Stream)
    ;   '$write_source'(Stream, Goal, 999, IsLast)
    ).

'$portray_operand'(Term, Priority, Stream, Column, IsLast) :-
    (   '$is_block'(Term)
    ->  '$portray_goal'(Term, Stream, Column, IsLast)
    ;   '$write_source'(Stream, Term, Priority, IsLast)
    ).

'$portray_end'(true, Stream) :-
    write(Stream, '.\n').
'$portray_end'(false, _).

'$is_block'((_, _)).
'$is_block'((_ ; _)).
'$is_block'((_ -> _)).
'$is_block'((_ *-> _)).

'$portray_block'(Block, Stream, Column) :-
    (   Block = (_, _)
    ->  write(Stream, '( '),
        Inner is Column + 2,
        '$portray_body'(Block, Stream, Inner, false)
    ;   write(Stream, '(   '),
        '$portray_branches'(Block, Stream, Column)
    ),
    format(Stream, "~n~*c)", [Column, 0'\s]).

'$portray_branches'(Branches, Stream, Column) :-
    (   Branches = (First ; Rest)
    ->  '$portray_branch'(First, Stream, Column),
        '$portray_connective'(;, Stream, Column),
        '$portray_branches'(Rest, Stream, Column)
    ;   '$portray_branch'(Branches, Stream, Column)
    ).

'$portray_branch'(Branch, Stream, Column) :-
    Inner is Column + 4,
    (   Branch =.. [Arrow, If, Then],
        memberchk(Arrow, [->, *->])
    ->  '$portray_body'(If, Stream, Inner, false),
        '$portray_connective'(Arrow, Stream, Column),
        '$portray_body'(Then, Stream, Inner, false)
    ;   '$portray_body'(Branch, Stream, Inner, false)
    ).

'$portray_connective'(Name, Stream, Column) :-
    format(Stream, "~n~*c~|~w~t~4+", [Column, 0'\s, Name]).

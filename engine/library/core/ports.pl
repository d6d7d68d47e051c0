% When ports are traced, the compiler wraps each goal of the user's clauses in '$traced'/3.

:- meta_predicate '$traced'(0, ?, ?), '$shown_as'(0, ?).

% Past the event limit, a last call is a last call again.
'$traced'(Goal, _, _) :- '$is_truncated', !, call(Goal).
'$traced'(Goal, Shown, Place) :-
    '$call_port'(Shown, Place, Call, Parent),
    '$get_level'(Outside),
    (   '$get_level'(Before),
        call(Goal),
        '$get_level'(After),
        (   After == Before
        ->  '$cut'(Outside),
            '$exit_port'(Shown, Place, Call, Parent, false)
        ;   ( '$exit_port'(Shown, Place, Call, Parent, true) ; '$retry_port'(Call) )
        )
    ;   '$fail_port'(Call, Parent)
    ).

% A parallel goal that is labelled as the user wrote it.
'$shown_as'(Goal, _) :- call(Goal).

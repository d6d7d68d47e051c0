% Control. The compiler puts these constructs in line; the clauses here serve call/N.

:- '$protected'([(',')/2, (;)/2, (->)/2, (*->)/2, (!)/0, (=>)/2, (&)/2, '&!'/2, (\+)/1, true/0, fail/0,
                 false/0, once/1, catch/3, findall/3, halt/0, repeat/0, (:)/2, '|'/2]).
:- '$private'(['$interpret'/2, '$interpret_body'/2, '$otherwise'/3]).
:- meta_predicate \+(0), once(0), ignore(0), forall(0, 0), catch(0, ?, 0), findall(?, 0, -), findall(?, 0, -, ?),
                  &(0, 0), '&!'(0, 0).

true.
!.
fail :- fail.
false :- fail.

(A, B) :- '$call_body'((A, B)).
(A ; B) :- '$call_body'((A ; B)).
'|'(A, B) :- '$call_body'((A ; B)).
(A -> B) :- '$call_body'((A -> B)).
(A *-> B) :- '$call_body'((A *-> B)).
'=>'(A, B) :- '$call_body'('=>'(A, B)).

% call/N strips a module that is an atom, so this is reached only with a wrong one, or as call(:, Module, Goal).
Module:Goal :- must_be(atom, Module), call(Module:Goal).

'$call_body'(Body) :- '$get_level'(Level), '$interpret_body'(Body, Level).

'$interpret_body'(Term, Level) :- '$convert_body'(Term, Body), '$interpret'(Body, Level).

'$interpret'(!, Level) :- !, '$cut'(Level).
'$interpret'((A, B), Level) :- !, '$interpret'(A, Level), '$interpret'(B, Level).
'$interpret'((A ; B), Level) :- !, '$otherwise'(A, B, Level).
'$interpret'('|'(A, B), Level) :- !, '$otherwise'(A, B, Level).
'$interpret'((If -> Then), Level) :- !, '$otherwise'((If -> Then), fail, Level).
'$interpret'((If *-> Then), Level) :- !, call(If), '$interpret'(Then, Level).
'$interpret'('=>'(If, (Then ; Else)), Level) :- !, '$otherwise'((If -> Then), Else, Level).
'$interpret'('=>'(If, Goals), _) :- !, ( call(If) -> call(Goals) ; '$in_sequence'(Goals) ).
'$interpret'(Goal, _) :- call(Goal).

'$otherwise'((If -> Then), Else, Level) :- !, ( call(If) -> '$interpret'(Then, Level) ; '$interpret'(Else, Level) ).
'$otherwise'((If *-> Then), Else, Level) :- !, ( call(If) *-> '$interpret'(Then, Level) ; '$interpret'(Else, Level) ).
'$otherwise'(A, B, Level) :- ( '$interpret'(A, Level) ; '$interpret'(B, Level) ).

'$in_sequence'(Goal) :- var(Goal), !, call(Goal).
'$in_sequence'(Module:(A & B)) :- !, '$in_sequence'(Module:A & Module:B).
'$in_sequence'(A & B) :- !, call(A), '$in_sequence'(B).
'$in_sequence'('&!'(A, B)) :- !, once(A), once('$in_sequence'(B)).
'$in_sequence'(Goal) :- call(Goal).

A & B :- A & B.
'&!'(A, B) :- '&!'(A, B).

\+ Goal :- \+ Goal.
once(Goal) :- once(Goal).
ignore(Goal) :- ignore(Goal).
forall(Generator, Test) :- forall(Generator, Test).

repeat.
repeat :- repeat.

halt :- halt(0).

catch(Goal, Catcher, Recovery) :-
    (   call(Goal),
        '$leave_catch'
    ;   '$caught'(Ball),
        ( Ball = Catcher -> call(Recovery) ; '$rethrow'(Ball) )
    ).

findall(Template, Goal, Results) :- findall(Template, Goal, Results).

findall(Template, Goal, Results, Tail) :-
    '$open_bag'([]),
    ( call(Goal), '$add_to_bag'(Template) ; '$close_bag'(Results, Tail) ).

between(Low, High, X) :-
    (   integer(Low), integer(High), var(X) -> '$between'(Low, High, X)
    ;   must_be(integer, Low),
        ( var(X) -> true ; must_be(integer, X) ),
        (   ( High == inf ; High == infinite )
        ->  ( var(X) -> '$count_from'(Low, X) ; X >= Low )
        ;   must_be(integer, High), X >= Low, X =< High
        )
    ).

'$between'(Low, High, Low) :- Low =< High.
'$between'(Low, High, X) :- Low < High, Next is Low + 1, '$between'(Next, High, X).

'$count_from'(Low, Low).
'$count_from'(Low, X) :- Next is Low + 1, '$count_from'(Next, X).

indep(Pairs) :- must_be(list, Pairs), '$all_independent'(Pairs).

'$all_independent'([]).
'$all_independent'([Pair|Pairs]) :-
    must_be(list, Pair),
    ( Pair = [X, Y] -> indep(X, Y) ; domain_error(pair_of_terms, Pair) ),
    '$all_independent'(Pairs).

:- dynamic '$last_reading'/2.

statistics(Key, Value) :-
    must_be(atom, Key),
    '$statistics'(Milliseconds, Inferences, Memory),
    ( '$statistic'(Key, Milliseconds, Inferences, Memory, Found) -> Value = Found ; domain_error(key, Key) ).

% A browser has no processor clock, so every time is elapsed time.
'$statistic'(runtime, Time, _, _, Value) :- Now is truncate(Time), '$since_last'(runtime, Now, Value).
'$statistic'(walltime, Time, _, _, Value) :- Now is truncate(Time), '$since_last'(walltime, Now, Value).
'$statistic'(real_time, _, _, _, Value) :- get_time(Time), Now is truncate(Time), '$since_last'(real_time, Now, Value).
'$statistic'(cputime, Time, _, _, Seconds) :- Seconds is Time / 1000.
'$statistic'(process_cputime, Time, _, _, Seconds) :- Seconds is Time / 1000.
'$statistic'(inferences, _, Inferences, _, Inferences).
'$statistic'(memory, _, _, [Used, Budget], [Used, Free]) :- Free is max(0, Budget - Used).
'$statistic'(stack, _, _, [Used, _], Used).
'$statistic'(stack_limit, _, _, [_, Budget], Budget).

'$since_last'(Key, Now, [Now, Elapsed]) :-
    ( retract('$last_reading'(Key, Last)) -> true ; Key == real_time -> Last = Now ; Last = 0 ),
    assertz('$last_reading'(Key, Now)),
    Elapsed is Now - Last.

statistics :-
    '$statistics'(Milliseconds, Inferences, [Used, Budget]),
    Seconds is Milliseconds / 1000,
    format(user_error, "% ~3f seconds, ~D inferences, ~D of ~D bytes in use~n", [Seconds, Inferences, Used, Budget]).

% Cleanups, and limits on calls and time.

:- '$protected'([setup_call_cleanup/3]).
:- meta_predicate setup_call_cleanup(0, 0, 0), call_cleanup(0, 0), call_with_inference_limit(0, ?, -),
                  call_with_time_limit(+, 0).

setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    strip_module(Cleanup, _, Plain),
    must_be(callable, Plain),
    call_cleanup(Goal, Cleanup).

% Cutting the choice point of '$push_cleanup'/1 runs the cleanup.
call_cleanup(Goal, Cleanup) :-
    '$get_level'(Outside),
    '$push_cleanup'(Cleanup),
    '$get_level'(Before),
    call(Goal),
    '$get_level'(After),
    ( After == Before -> '$cut'(Outside) ; true ).

% The machine calls these three.
'$clean_up'(Cleanup) :- ignore(Cleanup).
'$clean_up_and_fail'(Cleanup) :- ignore(Cleanup), fail.
'$clean_up_and_throw'(Cleanup, Ball) :- catch(ignore(Cleanup), _, true), '$rethrow'(Ball).

% A limit is Kind-Deadline, where the kind is [] for time, and for calls the number of limits around it.
call_with_inference_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    '$limits'(Outer),
    length(Outer, Kind),
    Allowed is max(0, Limit) + 2,
    '$get_level'(Outside),
    catch('$within_calls'(Goal, Kind-0, Allowed, Outer, Outcome),
          inference_limit_exceeded(Kind),
          Outcome = inference_limit_exceeded),
    ( Outcome == true -> true ; '$cut'(Outside) ),
    Result = Outcome.

% Each answer has the whole allowance.
'$within_calls'(Goal, Limit, Allowed, Outer, Outcome) :-
    '$start_limit'(Limit, Allowed),
    '$set_limits'([Limit|Outer]),
    '$get_level'(Before),
    call(Goal),
    '$get_level'(After),
    '$set_limits'(Outer),
    ( After == Before -> Outcome = ! ; Outcome = true ; '$start_limit'(Limit, Allowed), fail ).

call_with_time_limit(Seconds, Goal) :-
    must_be(number, Seconds),
    ( Seconds > 0 -> true ; throw(time_limit_exceeded) ),
    Microseconds is integer(min(Seconds, 1.0e9) * 1000000),
    '$limits'(Outer),
    Limit = []-0,
    '$start_limit'(Limit, Microseconds),
    '$set_limits'([Limit|Outer]),
    once(Goal),
    '$set_limits'(Outer).

% Unit tests between `:- begin_tests(Unit)` and `:- end_tests(Unit)`.

:- '$impure'([run_tests/0, run_tests/1]).

% '$unit'(Unit, Options, File:Line) and '$test'(Unit, Name, Options, Body, File:Line).
:- dynamic '$unit'/3, '$test'/5.

% '$test_result'(Unit, Test, Verdict, Message, File, Line), for each test of the last run.
:- dynamic '$test_result'/6.

% '$test_unit'(+Directive, -Unit): the loader's open unit after Directive.
'$test_unit'(begin_tests(Name), Unit) :-
    '$test_unit'(begin_tests(Name, []), Unit).
'$test_unit'(begin_tests(Name, Options), unit(Name)) :-
    retractall('$unit'(Name, _, _)),
    retractall('$test'(Name, _, _, _, _)),
    source_location(File, Line),
    assertz('$unit'(Name, Options, File:Line)).
'$test_unit'(end_tests(_), none).

% Fails for a clause that is no test.
'$add_test'(Clause, Unit) :-
    (   Clause = (Head :- Body)
    ->  true
    ;   Head = Clause,
        Body = true
    ),
    nonvar(Head),
    (   Head = test(Name)
    ->  Given = []
    ;   Head = test(Name, Given)
    ),
    (   is_list(Given)
    ->  maplist('$test_option', Given, Options)
    ;   '$test_option'(Given, Option),
        Options = [Option]
    ),
    source_location(File, Line),
    assertz('$test'(Unit, Name, Options, Body, File:Line)).

'$test_option'(Given, Option) :-
    must_be(callable, Given),
    functor(Given, Name, Arity),
    (   Arity == 2,
        memberchk(Name, [=, ==, =:=, =@=])
    ->  Option = true(Given)
    ;   memberchk(Given-Option, [false-fail, error(Formal)-throws(error(Formal, _)),
                                 error(Formal, Context)-throws(error(Formal, Context)),
                                 exception(Ball)-throws(Ball)])
    ->  true
    ;   memberchk(Name/Arity, [true/0, true/1, fail/0, throws/1, all/1, set/1, nondet/0, blocked/1, fixme/1,
                               condition/1, setup/1, cleanup/1, forall/1, sto/1, timeout/1])
    ->  Option = Given
    ;   throw(error(domain_error(test_option, Given), _))
    ).

run_tests :-
    findall(Unit, '$unit'(Unit, _, _), Units),
    run_tests(Units).

run_tests(Selection) :-
    must_be(nonvar, Selection),
    retractall('$test_result'(_, _, _, _, _, _)),
    findall(Verdict, '$selected_verdict'(Selection, Verdict), Verdicts),
    maplist('$count_verdicts'(Verdicts), [passed, failed, skipped], Counts),
    format(user_error, "~d passed, ~d failed, ~d skipped~n", Counts),
    Counts = [_, 0, _].

test_result(Unit, Test, Verdict, Message, File, Line) :-
    '$test_result'(Unit, Test, Verdict, Message, File, Line).

'$count_verdicts'(Verdicts, Kind, Count) :-
    findall(Kind, member(Kind, Verdicts), Found),
    length(Found, Count).

'$selected_verdict'(Selection, Verdict) :-
    (   is_list(Selection)
    ->  member(Each, Selection),
        '$selected_verdict'(Each, Verdict)
    ;   (   Selection = Unit:Names
        ->  true
        ;   Unit = Selection
        ),
        (   '$unit'(Unit, Options, Place)
        ->  '$guarded_verdicts'(Options, Unit, Place, '$unit_verdict'(Unit, Names), Verdicts),
            member(Verdict, Verdicts)
        ;   throw(error(existence_error(unit_test, Unit), context(run_tests/1, _)))
        )
    ).

'$unit_verdict'(Unit, Names, Verdict) :-
    '$test'(Unit, Name, Options, Body, Place),
    (   is_list(Names)
    ->  memberchk(Name, Names)
    ;   Name = Names
    ),
    (   memberchk(forall(Generator), Options)
    ->  call(Generator)
    ;   true
    ),
    Label = Unit:Name,
    '$guarded_verdicts'(Options, Label, Place, '$test_verdict'(Options, Body, Label, Place), Verdicts),
    member(Verdict, Verdicts).

'$guarded_verdicts'(Options, Label, Place, Run, Verdicts) :-
    catch('$verdicts'(Options, Label, Place, Run, Verdicts),
          Ball,
          ( '$error_text'(Ball, Text), '$announce'(failed("~s", [Text]), Label, Place, Verdicts) )).

% The verdicts that Run gives, under the options that units and tests share.
'$verdicts'(Options, Label, Place, Run, Verdicts) :-
    option(condition(Condition), Options, true),
    option(setup(Setup), Options, true),
    option(cleanup(Cleanup), Options, true),
    (   ( memberchk(blocked(Reason), Options) ; memberchk(fixme(Reason), Options) )
    ->  '$announce'(skipped(Reason), Label, Place, Verdicts)
    ;   \+ Condition
    ->  '$announce'(skipped('its condition does not hold'), Label, Place, Verdicts)
    ;   call(Setup)
    ->  '$finally'(findall(Verdict, call(Run, Verdict), Verdicts), ( Cleanup -> true ; true ))
    ;   '$announce'(failed("its setup failed", []), Label, Place, Verdicts)
    ).

'$test_verdict'(Options, Body, Label, Place, Verdict) :-
    '$test_outcome'(Options, Body, Outcome),
    '$announce'(Outcome, Label, Place, [Verdict]).

'$test_outcome'(Options, Body, Outcome) :-
    (   memberchk(throws(Expected), Options)
    ->  catch(( ignore(Body), Outcome = failed("expected the exception ~p, but none came", [Expected]) ),
              Ball,
              '$compare_outcome'(subsumes_term(Expected, Ball), Ball, Expected, Outcome))
    ;   member(Option, Options),
        Option =.. [Kind, Comparison],
        memberchk(Kind, [all, set])
    ->  Comparison =.. [Relation, Template, Wanted],
        findall(Template, Body, Answers),
        (   Kind == set
        ->  maplist(sort, [Answers, Wanted], [Found, Expected])
        ;   Found-Expected = Answers-Wanted
        ),
        '$compare_outcome'(maplist(Relation, Found, Expected), Found, Expected, Outcome)
    ;   call(Body)
    ->  (   memberchk(fail, Options)
        ->  Outcome = failed("it succeeded, but should fail", [])
        ;   member(true(Check), Options),
            \+ Check
        ->  Outcome = failed("wrong answer: ~p does not hold", [Check])
        ;   Outcome = passed
        )
    ;   memberchk(fail, Options)
    ->  Outcome = passed
    ;   Outcome = failed("its body failed", [])
    ).

'$compare_outcome'(Check, Found, Expected, Outcome) :-
    (   call(Check)
    ->  Outcome = passed
    ;   Outcome = failed("expected ~p, found ~p", [Expected, Found])
    ).

'$announce'(Outcome, Label, File:Line, [Verdict]) :-
    '$outcome_words'(Outcome, Verdict, Message),
    (   Label = Unit:Name
    ->  format(string(Test), "~w", [Name])
    ;   Unit = Label,
        Test = ""
    ),
    assertz('$test_result'(Unit, Test, Verdict, Message, File, Line)),
    '$print_verdict'(Verdict, Label, Message, File:Line).

'$outcome_words'(passed, passed, "").
'$outcome_words'(skipped(Reason), skipped, Message) :-
    format(string(Message), "~w", [Reason]).
'$outcome_words'(failed(Format, Arguments), failed, Message) :-
    format(string(Message), Format, Arguments).

'$print_verdict'(passed, Label, _, _) :-
    format(user_error, "passed: ~w~n", [Label]).
'$print_verdict'(skipped, Label, Message, _) :-
    format(user_error, "skipped: ~w (~s)~n", [Label, Message]).
'$print_verdict'(failed, Label, Message, Place) :-
    '$print_message'(error, format("Test ~w failed: ~s", [Label, Message]), Place).
